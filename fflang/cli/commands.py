"""The commands that solve at most once: library calls in, an exit code out."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import cache
from typing import Any, Protocol

import fflang
from fflang.base.document import RESULT_FORMATS, envelope, to_json
from fflang.base.limits import Limits
from fflang.base.reading import read_at_most
from fflang.base.writing import check_output, format_of
from fflang.cli.console import Console
from fflang.cli.exits import INTERRUPTED, NO_OPTIMUM, OF_STATUS, SUCCESS

_FRAMES_FOR_A_LEVEL = 6


class _Shown(Protocol):
    @property
    def warnings(self) -> Sequence[fflang.Diagnostic]: ...

    def to_dict(self) -> dict[str, Any]: ...

    def to_json(self) -> str: ...

    def to_text(self, brief: bool = True) -> str: ...


class _Stored(_Shown, Protocol):
    def write(self, path: str) -> None: ...

    def to_csv(self) -> str: ...


@cache
def _standard_input(most: int) -> bytes:
    """Stops just past the limit, which the library then reports."""
    return read_at_most(sys.stdin.buffer, most) if sys.stdin else b""


def load(arguments: Namespace) -> fflang.Model:
    data, limits = dict(arguments.set), dict(arguments.limit)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), min(_FRAMES_FOR_A_LEVEL * limits.get("nesting", 0), 20_000)))
    options = {"method": arguments.method, "objective": arguments.objective, "limits": limits}
    if arguments.model == "-":
        text = _standard_input(limits.get("model_size", Limits().model_size))
        model = fflang.loads(text, data, base_dir=".", name="<stdin>", **options)
    else:
        model = fflang.load(arguments.model, data, **options)
    if arguments.output not in (None, "-"):  # refuse now, not after a long solve
        check_output(arguments.output, model.inputs)
    if arguments.output is not None and arguments.command != "compile":
        format_of(arguments.output, RESULT_FORMATS)
    return model


def effort(arguments: Namespace, console: Console) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in ("time_limit", "gap", "solver", "jobs")}
    return {name: value for name, value in given.items() if value is not None} | {"progress": console.progress}


def _show(result: _Shown, arguments: Namespace, console: Console) -> None:
    console.result(result.to_json() if arguments.json else result.to_text(not arguments.all))
    # A comparison lists each warning beside its method.
    console.tell(() if arguments.json or arguments.command == "compare" else result.warnings)


def deliver(result: _Stored, arguments: Namespace, console: Console, has_rows: bool = True) -> None:
    """The file comes first, so that a closed pipe cannot lose it. If it fails, the answer is still shown."""
    failure = None
    if arguments.output is not None:
        if has_rows or format_of(arguments.output, RESULT_FORMATS) in ("json", "html"):
            console.progress(f"writing {arguments.output}")
            try:
                result.write(arguments.output)
            except fflang.ModelError as problem:
                failure = problem
        else:
            console.tell([f"{arguments.output} was not written, as there is no solution"])
    if failure and arguments.json:
        console.result(
            to_json(result.to_dict() | {"status": "error", "errors": [d.to_dict() for d in failure.diagnostics]})
        )
    elif getattr(arguments, "csv", False):
        console.result(result.to_csv())
    else:
        _show(result, arguments, console)
    if failure:
        raise failure


def solve(arguments: Namespace, console: Console) -> int:
    try:
        solution = load(arguments).solve(**effort(arguments, console))
        code = OF_STATUS[solution.status]
    except fflang.Interrupted as stopped:
        solution, code = stopped.solution, INTERRUPTED
        if solution.objective is None:
            arguments.output = None
    deliver(solution, arguments, console, solution.objective is not None)
    return code


def compile_(arguments: Namespace, console: Console) -> int:
    compiled = load(arguments).compile(stage=arguments.stage, **effort(arguments, console))
    console.progress(f"writing {arguments.output}")
    if arguments.output == "-":
        console.end_progress()
        notes = compiled.write_to(console.results, arguments.format, objsense=arguments.objsense)
        console.results.flush()
    else:
        notes = compiled.write(arguments.output, format=arguments.format, objsense=arguments.objsense)
    warnings = [*compiled.warnings, *notes]
    if arguments.json:
        facts = {name: getattr(compiled, name) for name in ("method", "stage", "stages", "columns", "rows")}
        console.result(to_json(envelope("ok", warnings, output=arguments.output, **facts)))
    console.tell(() if arguments.json else warnings)
    return SUCCESS


def check(arguments: Namespace, console: Console) -> int:
    warnings = load(arguments).check()
    console.tell(() if arguments.json else warnings)
    console.result(to_json(envelope("ok", warnings)) if arguments.json else f"no errors, {len(warnings)} warning(s)")
    return SUCCESS


def explain(arguments: Namespace, console: Console) -> int:
    explanation = load(arguments).explain()
    if arguments.json:
        console.result(to_json(explanation.to_dict() | ({"latex": explanation.to_latex()} if arguments.latex else {})))
    else:
        console.result(explanation.to_latex() if arguments.latex else explanation.to_text())
        console.tell(explanation.warnings)
    return SUCCESS


def verify(arguments: Namespace, console: Console) -> int:
    model, claim = load(arguments), arguments.solution
    if claim == "-":
        claim = _standard_input(dict(arguments.limit).get("file_size", Limits().file_size))
    verdict = model.verify(claim, tolerance=arguments.tolerance, **effort(arguments, console))
    _show(verdict, arguments, console)
    return SUCCESS if verdict.verified else NO_OPTIMUM
