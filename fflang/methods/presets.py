"""The options of a method, and the presets as one table."""

from enum import Enum, auto

from attrs import frozen

from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.measures import YAGER, Measure, measure
from fflang.fuzzy.products import TANGENT, VERTEX

SIGNED, NARROWEST, TANAKA = "signed", "narrowest", "tanaka"
DEFAULT_METHOD = "componentwise"
_POINTS = Comparison("points")


class Aim(Enum):
    """How the objective becomes one or more crisp stages."""

    RANK = auto()
    CRITERIA = auto()
    WEIGHTED = auto()
    GYRATION = auto()
    MAXMIN = auto()


@frozen(eq=False)
class Settings:
    """For `tau` and `origin`, None means `auto`."""

    name: str
    aim: Aim
    product: str = VERTEX
    compare: Comparison = _POINTS
    spreads: str = "nonnegative"
    rank: Measure = YAGER
    criteria: tuple[Measure, ...] = (measure("core"), measure("width") * -1.0, measure("ends"))
    weights: tuple[float, ...] = (0.5, 0.2, 0.3)
    tau: float | None = None
    origin: float | None = 0.0
    epsilon: float = 1e-4
    level: float = 1.0
    range: str = "werners"
    ties: str = "any"

    def __str__(self) -> str:
        """Text that gives this same method when it follows `method`."""
        plain, shown = Settings(self.name, self.aim), ["product", "compare", *_DEFINING[self.aim]]
        shown += [name for name in OPTIONS if name not in shown and self._text(name) != plain._text(name)]
        if self.spreads != PRESETS[self.name].spreads and "spreads" not in shown:
            shown.append("spreads")
        return f"{self.name}({', '.join(f'{name} = {self._text(name)}' for name in shown)})"

    def _text(self, option: str) -> str:
        def text(value: object) -> str:
            return "auto" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)

        value = getattr(self, option)
        return f"[{', '.join(map(text, value))}]" if option in ("criteria", "weights") else text(value)


PRESETS = {
    preset.name: preset
    for preset in (
        Settings("componentwise", Aim.RANK),
        Settings("ranking", Aim.RANK, TANGENT, Comparison("rank")),
        Settings("glr", Aim.CRITERIA, TANGENT, Comparison("slack"), SIGNED),
        Settings("weighted", Aim.WEIGHTED, TANGENT),
        Settings("lexicographic", Aim.CRITERIA),
        Settings("rog", Aim.GYRATION),
        Settings("maxmin", Aim.MAXMIN),
    )
}
OPTIONS = (
    "product",
    "compare",
    "rank",
    "criteria",
    "weights",
    "spreads",
    "tau",
    "origin",
    "epsilon",
    "level",
    "range",
    "ties",
)
CHOICES = {
    "product": (VERTEX, TANGENT),
    "spreads": ("nonnegative", SIGNED),
    "range": ("werners", TANAKA),
    "ties": ("any", NARROWEST),
}
ONLY_FOR = {
    "tau": (Aim.GYRATION,),
    "origin": (Aim.GYRATION,),
    "range": (Aim.MAXMIN,),
    "weights": (Aim.RANK, Aim.CRITERIA, Aim.WEIGHTED),
}
_DEFINING = {
    Aim.RANK: ["rank"],
    Aim.CRITERIA: ["criteria"],
    Aim.WEIGHTED: ["criteria", "weights"],
    Aim.GYRATION: ["tau", "origin"],
    Aim.MAXMIN: ["rank"],
}
