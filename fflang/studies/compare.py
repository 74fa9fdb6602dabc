"""Solves one model by several methods."""

from collections.abc import Iterable, Sequence

from fflang.base.codes import METHOD_DEPENDENT
from fflang.base.diagnostics import Diagnostic, ModelError
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.methods.presets import PRESETS
from fflang.results.comparison import Entry, MethodComparison
from fflang.results.solution import Solution
from fflang.solving.answer import Answer
from fflang.studies.effort import Lane
from fflang.studies.posing import origin_of
from fflang.studies.runner import Failed, Runner
from fflang.syntax import tree

Methods = dict[str, tree.Method | None]


def named_methods(loaded: Loaded, texts: Iterable[str]) -> Methods:
    return {text: loaded.method_node(text) for text in ([texts] if isinstance(texts, str) else texts)}


def compare(loaded: Loaded, texts: Iterable[str] | None, runner: Runner) -> MethodComparison:
    own, methods = loaded.method_node(None), named_methods(loaded, PRESETS if texts is None else texts)
    if texts is None and own and own.options:
        methods = {f"{own.name.name}, as in the model": own, **methods}
    entries: list[Entry] = []
    with runner:
        entries = _solve_by_each(loaded, methods, runner)
    return runner.finished(MethodComparison(entries, origin_of(loaded)))


def pose_each(loaded: Loaded, methods: Methods) -> tuple[dict[str, Method], dict[str, Sequence[Diagnostic]]]:
    """The methods that apply, and the errors of the others. A mistake in a method's text is raised."""
    posed, misfits = dict[str, Method](), dict[str, Sequence[Diagnostic]]()
    for label, node in methods.items():
        try:
            posed[label] = loaded.posed(node)
        except ModelError as problem:
            if any(found.code not in METHOD_DEPENDENT for found in problem.diagnostics):
                raise
            misfits[label] = problem.diagnostics
    return posed, misfits


def _solve_by_each(loaded: Loaded, methods: Methods, runner: Runner) -> list[Entry]:
    posed, misfits = pose_each(loaded, methods)
    entries = {label: Entry(None, errors, label) for label, errors in misfits.items()}
    labels = list(posed)
    for at, found in runner.run(_solve, list(posed.values()), lambda at: f"solving by {labels[at]}").items():
        if isinstance(found, Failed):
            entries[labels[at]] = Entry(None, found.errors, labels[at])
        else:
            entries[labels[at]] = Entry(Solution(found, loaded.inputs), [], labels[at])
    return [entries[label] for label in methods if label in entries]


def _solve(method: Method, lane: Lane) -> Answer:
    return lane.solve(method)
