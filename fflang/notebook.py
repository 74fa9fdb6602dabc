"""The `%%ffl` cell magic, which `%load_ext fflang` installs in IPython and Jupyter."""

import keyword
import unicodedata
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import tee
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Source, error, listed
from fflang.base.limits import Limits, within_the_machine
from fflang.data.files import TableFiles
from fflang.loading import Loaded, is_open
from fflang.model import Model
from fflang.results.solution import Interrupted, Solution
from fflang.syntax.parser import parse_model

_USAGE = "%%ffl NAME [--solution NAME] [--time-limit SECONDS] [--no-solve]"


def load_ipython_extension(shell: Any) -> None:
    def ffl(line: str, cell: str) -> Solution | None:
        """%%ffl NAME [--solution NAME] [--time-limit SECONDS] [--no-solve]

        Loads the cell's model into NAME, and solves and shows it if it has all its data.
        Sets and parameters without a value come from the notebook's variables.
        """
        return _run_cell(shell, _arguments(line), cell)

    shell.register_magic_function(ffl, "cell")


class _CellInterrupted(KeyboardInterrupt):
    def _render_traceback_(self) -> list[str]:
        return ["interrupted"]


class _LineParser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise error(Code.BAD_REQUEST, None, message, f"the cell starts with {_USAGE}")


def _arguments(line: str) -> Namespace:
    parser = _LineParser(add_help=False)
    parser.add_argument("name", metavar="NAME")
    parser.add_argument("--solution")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--no-solve", action="store_true")
    arguments = parser.parse_args(line.partition("#")[0].split())
    for name in filter(None, (arguments.name, arguments.solution)):
        if not name.isidentifier() or keyword.iskeyword(name):
            parser.error(f"{name} cannot be the name of a Python variable")
    if arguments.name == arguments.solution:
        parser.error("the model and its solution need different names")
    return arguments


def _run_cell(shell: Any, arguments: Namespace, cell: str) -> Solution | None:
    name, variables = _python_name(arguments.name), shell.user_ns
    kept_as = arguments.solution and _python_name(arguments.solution)
    # The blank line stands for the magic's own, so that errors count lines as the notebook does.
    loaded = _load(shell, Source(name, "\n" + cell), {name, kept_as})
    variables[name] = model = Model(loaded)
    variables.pop(kept_as, None)  # it would be the solution of an earlier model
    if lacking := [node.name for node in loaded.lacking]:
        print(f"{name} is loaded but not solved: it has no value for {listed(lacking, 20)}.")
        print(f"Set them in the notebook and run this cell again, or call {name}.with_data({lacking[0]}=...).")
    if lacking or arguments.no_solve:
        return None
    try:
        solution, is_interrupted = model.solve(time_limit=arguments.time_limit), False
    except Interrupted as stopped:
        solution, is_interrupted = stopped.solution, True
    if kept_as:
        variables[kept_as] = solution
    if is_interrupted:
        shell.displayhook(solution)
        raise _CellInterrupted
    return solution


@within_the_machine()
def _load(shell: Any, source: Source, targets: set[str]) -> Loaded:
    limits, data = Limits(), {}
    # Loading parses it again, and reports what is wrong.
    for node in filter(is_open, parse_model(source, limits, Errors(patient=True)).statements):
        spellings = [_python_name(node.span.text), node.name]
        if not targets.isdisjoint(spellings):
            message = f"{node.name} would name both this data and a result of the cell"
            raise error(Code.DUPLICATE, node.span, message, "choose another name after %%ffl")
        if variable := next((name for name in spellings if _holds_data(shell, name)), None):
            data[node.name] = value = shell.user_ns[variable]
            if isinstance(value, Iterator):  # the next run of the cell must not find it empty
                data[node.name], shell.user_ns[variable] = tee(value)
    if data:
        print(f"From the notebook: {listed(data, 20)}")
    return Loaded(source, data, None, TableFiles(Path.cwd(), False, limits), limits, None, waits_for_data=True)


def _holds_data(shell: Any, name: str) -> bool:
    """A module or a function does not, nor one of IPython's own variables, such as `In`."""
    value = shell.user_ns.get(name)
    is_code = isinstance(value, ModuleType) or callable(value)
    return value is not None and value is not shell.user_ns_hidden.get(name) and not is_code


def _python_name(text: str) -> str:
    return unicodedata.normalize("NFKC", text)
