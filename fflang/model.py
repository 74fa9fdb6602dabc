"""The public entry points: `load`, `loads` and `Model`."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import frozen

from fflang.base.codes import METHOD_DEPENDENT, Code
from fflang.base.diagnostics import Diagnostic, ModelError, Place, Source, error
from fflang.base.limits import Limits, within_the_machine
from fflang.base.reading import checked_path, decode, read_file
from fflang.base.writing import PathLike
from fflang.crisp.solvers.options import SOLVERS, SolverOptions
from fflang.data.files import TableFiles
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.methods.presets import PRESETS
from fflang.results.solution import Interrupted, Solution
from fflang.solving.solve import model_warnings, solve

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from fflang.results.comparison import MethodComparison
    from fflang.results.compiled import CompiledModel
    from fflang.results.explanation import Explanation
    from fflang.results.sweep import Sweep
    from fflang.results.verdict import Verdict

Progress = Callable[[str], None]
COMPARE_SECONDS = 60.0


@within_the_machine()
def load(
    path: PathLike,
    data: Mapping[str, Any] | None = None,
    *,
    method: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> "Model":
    """Reads a model file and the tables that it names.

    `data` sets or overrides sets and parameters; a string is read as fflang text. `method` replaces the model's.
    """
    file, bounds = checked_path(path), Limits.given(limits)
    source = Source(os.fspath(path), decode(read_file(file, bounds, "model_size"), os.fspath(path)))
    return Model(Loaded(source, data or {}, method, TableFiles(file.parent, False, bounds), bounds, file.absolute()))


@within_the_machine()
def loads(
    text: str | bytes,
    data: Mapping[str, Any] | None = None,
    *,
    base_dir: PathLike | None = None,
    name: str = "<model>",
    method: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> "Model":
    """Like `load`, for text. It opens no file unless given `base_dir`, and then only files under it."""
    bounds = Limits.given(limits)
    bounds.check("model_size", len(text), "the model holds at least {} characters", Place(name))
    source = Source(name, text if isinstance(text, str) else decode(text, name))
    files = TableFiles(None if base_dir is None else Path(base_dir), True, bounds)
    return Model(Loaded(source, data or {}, method, files, bounds, None))


def _check_amount(name: str, value: object) -> None:
    if value is not None and not (isinstance(value, Real) and float(value) >= 0):
        raise error(Code.BAD_REQUEST, None, f"{name} is {value!r}", "give a number that is not negative")


@frozen
class _Request:
    """How to solve. Each solve gets its own time limit."""

    time_limit: float | None
    gap: float | None
    solver: str
    explain_failure: bool = True

    def options(self, progress: Progress | None = None) -> SolverOptions:
        _check_amount("time_limit", self.time_limit)
        _check_amount("gap", self.gap)
        if self.solver not in SOLVERS:
            raise error(Code.BAD_REQUEST, None, f"there is no solver called {self.solver}", f"use {', '.join(SOLVERS)}")
        options = SolverOptions(self.solver, None, min(float(self.gap or 0.0), 1e9), progress)
        return (
            options
            if self.time_limit is None or math.isinf(self.time_limit)
            else options.within(float(self.time_limit))
        )

    def __call__(self, loaded: Loaded, method: Method, progress: Progress | None = None) -> Solution:
        self.options(progress).report("building the crisp program")
        found = solve(method, method.assemble(), self.options(progress), self.explain_failure)
        if found.interrupted:
            raise Interrupted(Solution(found, loaded.inputs))
        return Solution(found, loaded.inputs)


class Model:
    """A checked model with its data, from `load` or `loads`. No call changes it.

    `method` is always the text that would follow `method` in the model, such as `"ranking(rank = mean)"`.
    `progress` is called with a short phrase as each step starts.
    """

    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded

    def _posed(self, method: str | None) -> Method:
        return self._loaded.posed(self._loaded.method_node(method))

    @property
    def inputs(self) -> frozenset[Path]:
        """The files that the model and its data were read from. No result is written over one."""
        return self._loaded.inputs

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
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> Solution:
        """An infeasible or unbounded model is no error: see the solution's `status`."""
        return _Request(time_limit, gap, solver)(self._loaded, self._posed(method), progress)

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

        options = _Request(time_limit, None, solver).options(progress)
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

        _check_amount("tolerance", tolerance)
        posed = self._posed(method)
        assembly = posed.assemble()
        claim = claim_from(
            solution.to_dict() if isinstance(solution, Solution) else solution, assembly, self._loaded.limits
        )
        best = solve(posed, assembly, _Request(time_limit, None, solver).options(progress), explain_failure=False)
        if best.interrupted:
            raise KeyboardInterrupt
        return Verdict(judge(claim, best, assembly.operand_signs, tolerance))

    @within_the_machine()
    def compare(
        self,
        methods: Iterable[str] | None = None,
        *,
        time_limit: float | None = COMPARE_SECONDS,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "MethodComparison":
        """The given methods, or the model's own and every preset. `time_limit` is for each."""
        from fflang.results.comparison import Entry, MethodComparison

        loaded, request = self._loaded, _Request(time_limit, gap, solver, explain_failure=False)
        own = loaded.method_node(None)
        texts = list(PRESETS) if methods is None else [methods] if isinstance(methods, str) else list(methods)
        nodes = {text: loaded.method_node(text) for text in texts}
        if methods is None and own and own.options:
            nodes = {f"{own.name.name}, as in the model": own, **nodes}
        entries = []
        for label, node in nodes.items():
            request.options(progress).report(f"solving by {label}")
            try:
                entries.append(Entry(request(loaded, loaded.posed(node)), [], label))
            except ModelError as problem:
                if any(d.code not in {*METHOD_DEPENDENT, Code.SOLVER_FAILED.value} for d in problem.diagnostics):
                    raise
                entries.append(Entry(None, problem.diagnostics, label))
        return MethodComparison(entries, loaded.checked.source, loaded.inputs)

    @within_the_machine()
    def sweep(
        self,
        over: str,
        values: Iterable[float] | None = None,
        *,
        method: str | None = None,
        executor: "Executor | None" = None,
        time_limit: float | None = None,
        gap: float | None = None,
        solver: str = "auto",
        progress: Progress | None = None,
    ) -> "Sweep":
        """`sweep("alpha", [0.5, 0.9])` or `sweep("level=0:1:0.25")`.

        An `executor` runs the steps. `time_limit` is for each.
        """
        from fflang.studies.sweep import sweep

        request = _Request(time_limit, gap, solver, explain_failure=False)
        return sweep(
            self._loaded,
            over,
            values,
            self._loaded.method_node(method),
            request,
            executor,
            request.options(progress).report,
        )

    def __repr__(self) -> str:
        return f"<Model {self._loaded.checked.source.name}>"
