"""Every method by its name, and the choice of one for a model."""

from attrs import evolve

from fflang.analysis.options import OptionForm
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error, not_one_of
from fflang.expansion.program import FuzzyProgram, StatedMethod, StatedOption
from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.products import TANGENT, VERTEX
from fflang.methods.compromise import Compromise, idle_weights
from fflang.methods.gyration.method import Gyration
from fflang.methods.linear import WEIGHTS, LinearMethod
from fflang.methods.maxmin import MaxMin
from fflang.methods.method import Method, Preset
from fflang.methods.options import CRITERIA, SHARED_OPTIONS, SIGNED

DEFAULT_METHOD = "componentwise"
PRESETS = {
    "componentwise": Preset(LinearMethod),
    "ranking": Preset(LinearMethod, {"product": TANGENT, "compare": Comparison("rank")}),
    "glr": Preset(
        LinearMethod, {"product": TANGENT, "compare": Comparison("slack"), "criteria": CRITERIA, "spreads": SIGNED}
    ),
    "weighted": Preset(LinearMethod, {"product": TANGENT, "weights": WEIGHTS}),
    "lexicographic": Preset(LinearMethod, {"criteria": CRITERIA}),
    "rog": Preset(Gyration),
    "maxmin": Preset(MaxMin),
    "compromise": Preset(Compromise),
}


def option_forms() -> dict[str, OptionForm]:
    """The options of all methods. One name means the same sort of value in each."""
    tables = (SHARED_OPTIONS, *(preset.kind.OPTIONS for preset in PRESETS.values()))
    return {name: option.form for table in tables for name, option in table.items()}


def product_of(name: str = DEFAULT_METHOD, stated: str = "") -> str:
    """Constants fold under the product, so it is needed before the other options can be evaluated."""
    preset = PRESETS.get(name, PRESETS[DEFAULT_METHOD])
    return stated if stated in (VERTEX, TANGENT) else str(preset.options.get("product", VERTEX))


def pose(program: FuzzyProgram, stated: StatedMethod | None, errors: Errors) -> Method:
    """Raises all that `errors` holds, so that only a sound model goes on."""
    name = stated.name.value if stated else DEFAULT_METHOD
    preset, options = PRESETS.get(name, PRESETS[DEFAULT_METHOD]), []
    if stated and name not in PRESETS:
        errors.add(not_one_of(stated.name.span, "a method", PRESETS))
    for option in stated.options if stated and name in PRESETS else ():
        with errors.catching():
            _check(option, name)
            options.append(option)
    if preset.kind is not Compromise and (idle := list(idle_weights(program))):
        program = evolve(program, warnings=[*program.warnings, *idle])
    return preset.kind(name, preset, options, stated.span if stated else None, program, errors)


def _check(stated: StatedOption, method: str) -> None:
    name = stated.name.value
    if (option := {**SHARED_OPTIONS, **PRESETS[method].kind.OPTIONS}.get(name)) is None:
        users = ", ".join(other for other, preset in PRESETS.items() if name in preset.kind.OPTIONS)
        raise error(Code.BAD_OPTION, stated.name.span, f"{method} has no option {name}", f"it belongs to {users}")
    if option.check:
        option.check(name, stated.value)
