"""Solves one model by several methods."""

from collections.abc import Iterable

from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.methods.presets import PRESETS
from fflang.results.comparison import Entry, MethodComparison
from fflang.results.solution import Solution
from fflang.solving.answer import Answer
from fflang.studies.effort import Lane
from fflang.studies.posing import Methods, named_methods, origin_of, pose_each
from fflang.studies.runner import Failed, Runner


def compare(loaded: Loaded, texts: Iterable[str] | None, runner: Runner) -> MethodComparison:
    own, methods = loaded.method_node(None), named_methods(loaded, PRESETS if texts is None else texts)
    if texts is None and own and own.options:
        methods = {f"{own.name.name}, as in the model": own, **methods}
    entries: list[Entry] = []
    with runner:
        entries = _solve_by_each(loaded, methods, runner)
    return runner.finished(MethodComparison(entries, origin_of(loaded)))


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
