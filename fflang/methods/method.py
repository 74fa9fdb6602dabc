"""What a method is. As it stands here, it optimises the measures of one objective in turn."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self

from attrs import evolve

from fflang.base.arrays import Floats, Ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Errors, Span, diagnostic, error
from fflang.checking.verification import Check
from fflang.crisp.program import ProgramBuilder
from fflang.expansion.expression import OperandSigns
from fflang.expansion.problem import Rules, under_rules
from fflang.expansion.program import FuzzyProgram, StatedOption
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.comparisons import LEXICOGRAPHIC
from fflang.fuzzy.measures import Measure
from fflang.lowering.assembly import Assembly, assemble
from fflang.methods.options import IDLE_HINTS, SHARED_OPTIONS, SIGNED, Option, option_text
from fflang.methods.stages import Plan, Run, Stage


class Criterion(NamedTuple):
    """A criterion at given values. `sign` is 1 if more is better; `allowance` is what rounding may do to it."""

    value: float
    sign: float
    allowance: float


class DetailTable(NamedTuple):
    """Each row is a label and figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[tuple[str, Sequence[float]]]


class Details(NamedTuple):
    """What a method adds to a result: keys for the JSON, lines for the summary, tables, and goals' satisfaction."""

    keys: Mapping[str, Any] = {}
    facts: Mapping[str, float] = {}
    tables: Sequence[DetailTable] = ()
    satisfaction: Mapping[str, float] = {}


class Preset(NamedTuple):
    """A kind of method, and the options that it is given unless the model says otherwise."""

    kind: "type[Method]"
    options: Mapping[str, Any] = {}


class Method:
    """One method on one fuzzy program. It may keep what its solves find, so each run takes it `afresh`."""

    OPTIONS: ClassVar[Mapping[str, Option]] = {}

    def __init__(
        self,
        name: str,
        preset: Preset,
        stated: Sequence[StatedOption],
        span: Span | None,
        program: FuzzyProgram,
        errors: Errors,
    ) -> None:
        self.name, self._preset = name, preset
        self.stated = {option.name.value: option for option in stated}
        self._defaults = {name: option.default for name, option in {**SHARED_OPTIONS, **self.OPTIONS}.items()}
        self.given = {**preset.options, **{name: option.value.value for name, option in self.stated.items()}}
        self.options = options = self._defaults | self.given
        if not errors.found:
            with errors.catching():
                self.check_options()
        shared = (options[name] for name in ("compare", "rank", "criteria", "epsilon", "level"))
        rules = Rules._make([*shared, options["spreads"] == SIGNED])
        self.problem = under_rules(program, rules, lambda o: (o.by,) if o.by else self.measures(), errors)
        self.span = span or self.problem.span
        self.check_model()

    def afresh(self) -> Self:
        return copy.copy(self)

    def at_level(self, level: float) -> Self:
        other = self.afresh()
        other.options = self.options | {"level": level}
        other.problem = evolve(self.problem, rules=self.problem.rules._replace(level=level))
        return other

    # Its options

    def check_options(self) -> None:
        """Raises if options do not go together."""

    def defining_options(self) -> Sequence[str]:
        """Those that say what is optimised. They are always shown, and never idle."""
        return ["rank"]

    def options_in_use(self) -> set[str]:
        comparisons = {batch.comparison.name for batch in self.problem.batches}
        used = {*self.defining_options(), *(["criteria", "epsilon"] if LEXICOGRAPHIC in comparisons else [])}
        if any(constraint.tolerance for constraint in self.problem.program.constraints):
            used |= {"rank", "level"}
        return used | ({"rank"} & comparisons)

    def warnings(self) -> Iterator[Diagnostic]:
        """All that can be said before lowering."""
        yield from self.problem.program.warnings
        used = self.options_in_use()
        for name, option in self.stated.items():
            if name in IDLE_HINTS and name not in used:
                message = f"{name} has no effect on this model"
                yield diagnostic(Code.NO_EFFECT, option.name.span, message, IDLE_HINTS[name])

    def __str__(self) -> str:
        """Text that gives this same method when it follows `method`."""
        texts = {name: option_text(value) for name, value in self.options.items()}
        changed = [name for name, default in self._defaults.items() if texts[name] != option_text(default)]
        undone = [name for name, value in self._preset.options.items() if texts[name] != option_text(value)]
        changed.sort(key="ties".__eq__)
        shown = dict.fromkeys(["product", "compare", *self.defining_options(), *changed, *undone])
        return f"{self.name}({', '.join(f'{name} = {texts[name]}' for name in shown)})"

    # What it accepts

    def check_model(self) -> None:
        """Raises if the model does not suit it."""
        objectives = self.problem.program.objectives
        if len(objectives) > 1:
            message = f"{self.name} takes one objective, and this model has {len(objectives)}"
            hint = "to balance them, use method maxmin; to keep just one, use --objective NAME"
            raise error(Code.METHOD_MISFIT, objectives[1].span, message, hint)
        for objective in objectives:
            if clause := objective.goal or objective.tolerance:
                message = f"{self.name} takes no goal or tolerance on its objective"
                raise error(Code.METHOD_MISFIT, clause.span, message, "to aim at a goal, use method maxmin")

    # Its plan of solves

    def measures(self) -> tuple[Measure, ...]:
        """What reduces an objective that has no `by`."""
        return (self.options["rank"],)

    def add_degrees(self, builder: ProgramBuilder) -> Ints | None:
        """Where the program itself decides how fully soft constraints hold: see `AddDegrees`."""
        return None

    def assemble(self, infer_signs: bool = True) -> Assembly:
        return assemble(self.problem, self.add_degrees, infer_signs)

    @property
    def stage_count(self) -> int:
        return len(self.problem.goals[0].measures) if self.problem.goals else 1

    def plan_without_solving(self, assembly: Assembly) -> Plan | None:
        """None if `plan` needs solves of its own."""
        if not self.problem.goals:
            return Plan(assembly.program, [])
        measures, targets = self.problem.goals[0].measures, assembly.targets[0]
        return Plan(assembly.program, [Stage(str(m), target) for m, target in zip(measures, targets, strict=True)])

    def plan(self, assembly: Assembly, run: Run) -> Plan:
        """The stages to solve or to export. It may make solves through `run` first."""
        plan = self.plan_without_solving(assembly)
        assert plan is not None
        return plan

    def solve(self, assembly: Assembly, run: Run) -> None:
        run.follow(self.plan(assembly, run))

    @property
    def has_prices(self) -> bool:
        """Whether the first stage's duals say what a right side is worth."""
        return bool(self.problem.goals)

    # Its criteria at given values

    def check(self, values: FuzzyArray, uncertainty: Floats, signs: OperandSigns, claimed: Sequence[float]) -> Check:
        """Puts values into the model. `claimed` holds the solver's criteria, and is empty for anyone else's values."""
        return Check(self.problem, values, self.problem.rules.level, uncertainty, signs)

    def criteria(self, check: Check) -> list[Criterion]:
        """One for each stage, by fuzzy arithmetic alone. Empty if the solves that define them did not get that far."""
        return [self.measured(check, 0, measure) for goal in self.problem.goals[:1] for measure in goal.measures]

    def measured(self, check: Check, objective: int, measure: Measure) -> Criterion:
        goal = self.problem.goals[objective]
        allowance = check.allowance(goal.objective.value, measure=measure)
        return Criterion(float(measure.of(check.objectives[objective])[0]), goal.sign, float(allowance[0]))

    # Its details for results

    def level(self, check: Check | None, criteria: Sequence[float]) -> float | None:
        return self.problem.rules.level

    def details(self, check: Check | None) -> Details:
        return Details(facts={"level": self.problem.rules.level} if self.problem.is_soft else {})
