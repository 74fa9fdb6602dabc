"""The braces that run indices over sets."""

import math
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.joins import Join, conjuncts, needs_no_guard
from fflang.expansion.reading import Reader
from fflang.expansion.set_algebra import owner_slot, width_for
from fflang.syntax import tree


class Iteration(NamedTuple):
    """Every combination of indices, the outer row that each came from, and its key. `outer_rows` never falls."""

    frame: Frame
    outer_rows: Ints
    keys: list[Ints]
    labels: list[str]

    def take(self, rows: Ints) -> "Iteration":
        return Iteration(self.frame.take(rows), self.outer_rows[rows], [key[rows] for key in self.keys], self.labels)


def _plain_product(reader: Reader, node: tree.Braces, frame: Frame) -> list[TupleSet] | None:
    """The sets of an indexing that neither selects nor filters."""
    binders = [tree.binder(item) for item in node.items]
    names = [reader.bindings.binds(part) for pattern, _ in binders for part in pattern]
    bound = {*names, *frame.indices}
    if node.condition or None in names or any(reader.bindings.indices_in(members) & bound for _, members in binders):
        return None
    factors: list[TupleSet] = []
    for pattern, members in binders:
        try:
            value = reader.set(members, frame)
        except ModelError:
            if all(factor.size for factor in factors):
                raise
            return None  # after an empty set, no element needs this one
        width = width_for(value, pattern, members)
        factors.append(value.members if width == len(value.columns) else TupleSet([ints()] * width, ["index"] * width))
    return factors


def iterate(reader: Reader, node: tree.Braces, frame: Frame, limit: str) -> Iteration:
    if len(node.items) > 1 and (factors := _plain_product(reader, node, frame)):
        count = frame.size * math.prod(factor.size for factor in factors)
        reader.environment.limits.check(limit, count, "these indices give {} combinations", node.span)
    if not node.items:
        raise error(Code.WRONG_USE, node.span, "these braces hold no index", "write them like {i in S}")
    state = Iteration(frame, np.arange(frame.size), [], [])
    pending = conjuncts(node.condition)
    unbound = frozenset(n for item in node.items for part in tree.binder(item)[0] if (n := reader.bindings.binds(part)))
    for item in node.items:
        state = _bind(reader, state, item, pending, unbound, limit)
        unbound -= state.frame.indices.keys()
        for condition in list(pending):
            is_due = item is node.items[-1] and condition is pending[0]
            if reader.bindings.indices_in(condition) & unbound or not (
                condition is pending[0] or needs_no_guard(condition)
            ):
                continue
            try:
                state = state.take(np.flatnonzero(reader.holds(condition, state.frame)))
                pending.remove(condition)
            except ModelError as problem:
                # Tested early, it may have failed on a row that leads to no element, so it waits for its turn.
                if is_due or problem.is_limit:
                    raise
    for condition in pending:
        state = state.take(np.flatnonzero(reader.holds(condition, state.frame)))
    return state


def _bind(
    reader: Reader, state: Iteration, item: tree.Node, conditions: list[tree.Node], unbound: frozenset[str], limit: str
) -> Iteration:
    frame = state.frame
    pattern, set_node = tree.binder(item)
    value = reader.set(set_node, frame)
    members, fixed, width = value.members, owner_slot(value), width_for(value, pattern, set_node)
    if not members.size:
        members, fixed = TupleSet([ints()] * width, (*members.labels, *["index"] * width)), {}
    new: dict[str, int] = {}
    dependent = []  # parts such as the second of (i, i) or (t, t + 1), which use an index bound beside them
    for slot, part in enumerate(pattern):
        if name := reader.bindings.binds(part):
            new[name] = slot
        elif reader.bindings.indices_in(part) & new.keys():
            dependent.append(slot)
        else:
            fixed[slot] = reader.key(part, frame)
    rows, at = Join(reader, frame, members, new, unbound, limit, item.span).pairs(fixed, conditions)
    state = state.take(rows)
    keys = {slot: members.columns[slot][at] for slot in (new.values() if pattern else range(width))}
    frame = Frame(len(rows), {**state.frame.indices, **{name: keys[slot] for name, slot in new.items()}})
    labels = [*state.labels, *(members.labels[slot] for slot in keys)]
    state = Iteration(frame, state.outer_rows, [*state.keys, *keys.values()], labels)
    if dependent:
        agree = [reader.key(pattern[slot], frame) == members.columns[slot][at] for slot in dependent]
        state = state.take(np.flatnonzero(np.logical_and.reduce(agree)))
    return state


def domain_of(reader: Reader, node: tree.Braces | None, limit: str) -> tuple[Domain, Frame]:
    """The elements of a declaration or constraint, and a frame with a row for each."""
    environment = reader.environment
    if node is None:
        return Domain((), environment.vocabulary), SCALAR
    factors = _plain_product(reader, node, SCALAR)
    if not factors:
        frame, _, keys, labels = iterate(reader, node, SCALAR, limit)
        if not keys:
            raise error(Code.WRONG_USE, node.span, "these braces bind no index", "write them like {i in S}")
        indices = list(frame.indices) if len(frame.indices) == len(keys) else []
        return Domain([TupleSet(keys, labels)], environment.vocabulary, indices), frame
    names = [
        reader.bindings.binds(pattern[slot]) if (pattern := tree.binder(item)[0]) else None
        for item, factor in zip(node.items, factors, strict=True)
        for slot in range(len(factor.columns))
    ]
    domain = Domain(factors, environment.vocabulary, names)
    environment.limits.check(limit, domain.size, "these indices give {} combinations", node.span)
    columns = zip(names, domain.columns(), strict=True) if any(names) else ()
    return domain, Frame(domain.size, {name: column for name, column in columns if name})


def part_of(domain: Domain, positions: Ints) -> Domain:
    """Some elements of a domain, which has at least one index unless they are all of it."""
    if len(positions) == domain.size:
        return domain
    return Domain([TupleSet(domain.columns(positions), domain.labels)], domain.vocabulary, domain.indices)
