"""The public result of `bounds`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from attrs import frozen

from fflang.base.diagnostics import Diagnostic, listed
from fflang.base.document import Document
from fflang.base.wording import TextTable, figure, table
from fflang.render import html
from fflang.render.study_charts import optimum_card
from fflang.render.terminal import paragraphs
from fflang.results.solution import Solution
from fflang.results.study import Origin, Study, overall_status

if TYPE_CHECKING:
    import polars as pl


class End(NamedTuple):
    """An optimum and its plan, or the `reason` why there is none."""

    value: float | None
    solution: Solution | None
    status: str
    reason: str | None

    @classmethod
    def missing(cls, status: str, reason: str) -> "End":
        return cls(None, None, status, reason)


@frozen(eq=False)
class Cut:
    level: float
    best: End
    worst: End
    _maximise: bool

    @property
    def lower(self) -> float | None:
        return (self.worst if self._maximise else self.best).value

    @property
    def upper(self) -> float | None:
        return (self.best if self._maximise else self.worst).value

    @property
    def reason(self) -> str | None:
        """Why an end is missing."""
        if self.best.reason == self.worst.reason:
            return self.best.reason
        ends = (("best", self.best), ("worst", self.worst))
        return "; ".join(f"{name} case: {end.reason}" for name, end in ends if end.reason)

    @property
    def verified(self) -> bool:
        """An end that fails its check is not given, so this is true wherever there is one."""
        return bool(self._solutions)

    @property
    def proved(self) -> bool | None:
        """None where an end rests on a solver's search."""
        return True if self._solutions and all(solution.proved for solution in self._solutions) else None

    @property
    def _solutions(self) -> list[Solution]:
        return [end.solution for end in (self.best, self.worst) if end.solution]

    def to_dict(self) -> Document:
        return {key: getattr(self, key) for key in ("level", "lower", "upper", "verified", "proved", "reason")}


class OptimumBounds(Study):
    """A sequence of cuts, each with a `level`, `lower` and `upper`, and the `best` and `worst` case with its plan."""

    _SHEET = "Cuts"

    def __init__(
        self,
        objective: str,
        maximise: bool,
        cuts: Sequence[Cut],
        origin: Origin,
        warnings: Iterable[Diagnostic],
        errors: Iterable[Diagnostic],
    ) -> None:
        statuses = (end.status for cut in cuts for end in (cut.best, cut.worst))
        super().__init__(origin, overall_status(any(cut.verified for cut in cuts), statuses), warnings, errors)
        self.objective, self.cuts, self._maximise = objective, list(cuts), maximise

    def __len__(self) -> int:
        return len(self.cuts)

    def __iter__(self) -> Iterator[Cut]:
        return iter(self.cuts)

    def __getitem__(self, position: int) -> Cut:
        return self.cuts[position]

    def to_dict(self) -> Document:
        sense = "max" if self._maximise else "min"
        return self._document(objective=self.objective, sense=sense, cuts=[cut.to_dict() for cut in self.cuts])

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        return frame_of_rows([cut.to_dict() for cut in self.cuts])

    def to_text(self, brief: bool = True) -> str:
        return paragraphs([table(self._summary()), table(self._table()), self._notes()])

    def _summary(self) -> TextTable:
        return [["optimum of", f"{'max' if self._maximise else 'min'} {self.objective}, once the data are known"]]

    def _table(self) -> TextTable:
        low, high = ("worst", "best") if self._maximise else ("best", "worst")
        rows = [["level", f"lower ({low})", f"upper ({high})", "check"]]
        for cut in self.cuts:
            ends = ("none" if end is None else figure(end) for end in (cut.lower, cut.upper))
            rows.append(
                [figure(cut.level), *ends, "verified, proved" if cut.proved else "verified" if cut.verified else ""]
            )
        return rows

    def _notes(self) -> list[str]:
        levels: dict[str, list[str]] = {}
        for cut in self.cuts:
            if cut.reason:
                levels.setdefault(cut.reason, []).append(figure(cut.level))
        return [f"At level {listed(found)}, {reason}." for reason, found in levels.items()]

    def _html(self, whole: bool) -> tuple[str, str]:
        body = optimum_card(self.objective, [(cut.level, cut.lower, cut.upper) for cut in self.cuts])
        body += html.heading("Cuts") + html.table(self._table()) + "".join(map(html.note, self._notes()))
        return self._page(self._summary(), body, whole)

    def __repr__(self) -> str:
        return f"<Bounds of {self.objective} at {len(self.cuts)} levels>"
