"""The public entry points: `load`, `loads` and `Model`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fflang.base.diagnostics import Diagnostic, Place, Source
from fflang.base.limits import Limits, within_the_machine
from fflang.base.reading import checked_path, decode, read_file
from fflang.base.writing import PathLike
from fflang.data.files import TableFiles
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.results.solution import Interrupted, Solution
from fflang.solving.solve import model_warnings, solve
from fflang.studies.effort import Effort, Progress, check_amount

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from fflang.results.bounds import OptimumBounds
    from fflang.results.comparison import MethodComparison
    from fflang.results.compiled import CompiledModel
    from fflang.results.data import ModelData
    from fflang.results.explanation import Explanation
    from fflang.results.front import Front
    from fflang.results.simulation import Simulation
    from fflang.results.sweep import Sweep
    from fflang.results.verdict import Verdict
    from fflang.studies.runner import Runner
    from fflang.studies.sweep import Over

COMPARE_SECONDS = 60.0


@within_the_machine()
def load(
    path: PathLike,
    data: Mapping[str, Any] | None = None,
    *,
    method: str | None = None,
    objective: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> "Model":
    """Reads a model file and the tables that it names.

    `data` sets or overrides sets and parameters; a string is read as fflang text. `method` replaces the model's,
    and `objective` names the only one to keep.
    """
    file, bounds = checked_path(path), Limits.given(limits)
    source = Source(os.fspath(path), decode(read_file(file, bounds, "model_size"), os.fspath(path)))
    files = TableFiles(file.parent, False, bounds)
    return Model(Loaded(source, data or {}, method, files, bounds, file.absolute(), objective))


@within_the_machine()
def loads(
    text: str | bytes,
    data: Mapping[str, Any] | None = None,
    *,
    base_dir: PathLike | None = None,
    name: str = "<model>",
    method: str | None = None,
    objective: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> "Model":
    """Like `load`, for text. It opens no file unless given `base_dir`, and then only files under it."""
    bounds = Limits.given(limits)
    bounds.check("model_size", len(text), "the model holds at least {} characters", Place(name))
    source = Source(name, text if isinstance(text, str) else decode(text, name))
    files = TableFiles(None if base_dir is None else Path(base_dir), True, bounds)
    return Model(Loaded(source, data or {}, method, files, bounds, None, objective))


class Model:
    """A checked model with its data, from `load` or `loads`. No call changes it.

    `method` is always the text that would follow `method` in the model, such as `"ranking(rank = mean)"`.
    `progress` is called with a short phrase as each step starts.
    A study runs its steps in `jobs` processes or on an `executor`, and gives each solve the whole `time_limit`.
    """

    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded

    def _posed(self, method: str | None) -> Method:
        return self._loaded.posed(self._loaded.method_node(method))

    @property
    def inputs(self) -> frozenset[Path]:
        """The files that the model and its data were read from. No result is written over one."""
        return self._loaded.inputs

    @property
    def data(self) -> "ModelData":
        """The value of each set and parameter, by name."""
        from fflang.results.data import ModelData

        return ModelData(self._loaded.environment_so_far)

    @within_the_machine()
    def with_data(self, data: Mapping[str, Any] | None = None, /, **named: Any) -> "Model":
        """A copy in which some sets and parameters have other values, as in `with_data(horizon=12)`."""
        return Model(self._loaded.with_data({**(data or {}), **named}))

    @within_the_machine()
    def with_elements(self, data: Mapping[str, Any] | None = None, /, **named: Any) -> "Model":
        """A copy in which only the given elements differ, as in `with_elements(supply={"Köln": 400})`."""
        return Model(self._loaded.with_elements({**(data or {}), **named}))

    @within_the_machine()
    def check(self, method: str | None = None) -> list[Diagnostic]:
        """The warnings that need no solve. Errors are raised."""
        posed = self._posed(method)
        return model_warnings(posed, posed.assemble())

    @within_the_machine()
    def solve(
        self,
        method: str | None = None,
        *,
        objective: str | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> Solution:
        """An infeasible or unbounded model is no error: see the solution's `status`."""
        loaded = self._loaded
        if objective is not None:
            from fflang.studies.posing import with_objective

            loaded = with_objective(loaded, objective)
        effort, posed = Effort(time_limit, gap, solver), loaded.posed(loaded.method_node(method))
        effort.options(progress).report("building the crisp program")
        found = solve(posed, posed.assemble(), effort.options(progress))
        if found.interrupted:
            raise Interrupted(Solution(found, self.inputs))
        return Solution(found, self.inputs)

    @within_the_machine()
    def compile(
        self,
        method: str | None = None,
        *,
        stage: int = 1,
        time_limit: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "CompiledModel":
        """The crisp program of one stage. Earlier stages are solved and pinned."""
        from fflang.results.compiled import CompiledModel
        from fflang.solving.staging import staged_program

        options = Effort(time_limit, None, solver).options(progress)
        return CompiledModel(staged_program(self._posed(method), stage, options), self._loaded.inputs)

    @within_the_machine()
    def explain(self, method: str | None = None) -> "Explanation":
        from fflang.results.explanation import Explanation

        return Explanation(self._loaded.checked, self._posed(method))

    @within_the_machine()
    def verify(
        self,
        solution: PathLike | bytes | Mapping[str, Any] | Solution,
        method: str | None = None,
        *,
        tolerance: float | None = None,
        time_limit: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "Verdict":
        """Judges a claim: a file's path or content, a `Solution`, or a mapping from names to points."""
        from fflang.checking.claims.reading import claim_from
        from fflang.results.verdict import Verdict
        from fflang.solving.judging import judge

        check_amount("tolerance", tolerance)
        posed = self._posed(method)
        assembly = posed.assemble()
        claim = claim_from(
            solution.to_dict() if isinstance(solution, Solution) else solution, assembly, self._loaded.limits
        )
        best = solve(posed, assembly, Effort(time_limit, None, solver).options(progress), explain_failure=False)
        if best.interrupted:
            raise KeyboardInterrupt
        return Verdict(judge(claim, best, assembly.operand_signs, tolerance))

    @within_the_machine()
    def compare(
        self,
        methods: Iterable[str] | None = None,
        *,
        jobs: int = 1,
        executor: "Executor | None" = None,
        time_limit: float | None = COMPARE_SECONDS,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "MethodComparison":
        """The given methods, or the model's own and every preset."""
        from fflang.studies.compare import compare

        return compare(self._loaded, methods, _runner(Effort(time_limit, gap, solver), jobs, executor, progress))

    @within_the_machine()
    def sweep(
        self,
        over: "Over",
        values: Iterable[float | str] | None = None,
        *,
        method: str | None = None,
        jobs: int = 1,
        executor: "Executor | None" = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "Sweep":
        """`sweep("alpha", [0.5, 0.9])` or `sweep("level=0:1:0.25")`; for a grid, a list of such texts, or a dict."""
        from fflang.studies.sweep import sweep

        runner = _runner(Effort(time_limit, gap, solver), jobs, executor, progress)
        return sweep(self._loaded, over, values, self._loaded.method_node(method), runner)

    @within_the_machine()
    def pareto(
        self,
        points: int | None = None,
        *,
        method: str | None = None,
        jobs: int = 1,
        executor: "Executor | None" = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "Front":
        """The plans on which no objective can gain unless another loses: all where that is finite, or a sample."""
        from fflang.studies.pareto import pareto

        runner = _runner(Effort(time_limit, gap, solver), jobs, executor, progress)
        return pareto(self._loaded, self._loaded.method_node(method), points, runner)

    @within_the_machine()
    def bounds(
        self,
        levels: str | Iterable[float] = "0:1:0.1",
        *,
        method: str | None = None,
        jobs: int = 1,
        executor: "Executor | None" = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "OptimumBounds":
        """How good and how bad the optimum can be at each level, once the data are known."""
        from fflang.studies.bounds import bounds

        runner = _runner(Effort(time_limit, gap, solver), jobs, executor, progress)
        return bounds(self._loaded, self._loaded.method_node(method), levels, runner)

    @within_the_machine()
    def simulate(
        self,
        methods: Iterable[str] | None = None,
        *,
        draws: int = 10_000,
        seed: int = 0,
        draw: str = "membership",
        jobs: int = 1,
        executor: "Executor | None" = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "Simulation":
        """How the plan of each method, or of the model's own, fares on the same drawn data."""
        from fflang.studies.simulate import Draws, simulate

        runner = _runner(Effort(time_limit, gap, solver), jobs, executor, progress)
        return simulate(self._loaded, methods, Draws(draws, seed, draw), runner)

    def __repr__(self) -> str:
        return f"<Model {self._loaded.checked.source.name}>"


def _runner(effort: Effort, jobs: int, executor: "Executor | None", progress: Progress | None) -> "Runner":
    from fflang.studies.runner import Runner

    return Runner(effort, jobs, executor, progress)
