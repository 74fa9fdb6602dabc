"""Which of a frame's columns hold a parameter's value, going by their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_LOW, _CORE_LOW, _MODE, _CORE_HIGH, _HIGH, _BEST, _WORST = range(7)
_WORDS = {
    _CORE_LOW: "core lower|core low|core lo|core min|lower core|low core|mode low|m 1",
    _CORE_HIGH: "core upper|core high|core hi|core max|upper core|high core|mode high|m 2",
    _MODE: "most likely|mode|modal|likely|mid|middle|medium|peak|core|nominal|base|expected|typical|ml|m",
    _LOW: "lower bound|low|lower|lowest|lo|min|minimum|lb|l",
    _HIGH: "upper bound|high|higher|highest|upper|hi|up|max|maximum|ub|u|h",
    _BEST: "optimistic|best case|best",
    _WORST: "pessimistic|worst case|worst",
}
_TRIANGLE, _TRAPEZOID = (_LOW, _MODE, _HIGH), (_LOW, _CORE_LOW, _CORE_HIGH, _HIGH)
_LIMITS = ("min", "minimum", "lb", "lower bound")
_LIMITS_OR_POINTS = ("lower", "l")


class ValueColumns(NamedTuple):
    """Positions among the columns. `doubt` says why the names do not settle it; if they cannot, there are none.

    Points named best and worst may rise or fall, as a profit's and a cost's do.
    """

    positions: list[int]
    doubt: str = ""
    may_fall: bool = False


def plain_name(heading: str) -> str:
    """`UnitCost (€)` as `unit cost`."""
    heading = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", re.sub(r"\s*[(\[].*[)\]]\s*$", "", heading))
    return " ".join(re.split(r"[\s_.\-]+", heading.casefold())).strip()


def named_values(headings: Sequence[str], parameter: str) -> ValueColumns | None:
    own = plain_name(parameter)
    names = [plain_name(heading) for heading in headings]
    alike = [at for at, heading in enumerate(headings) if heading == parameter] or [
        at for at, name in enumerate(names) if name in (own, f"{own}s") or f"{name}s" == own
    ]
    families = _families(names)
    for stem, family in families.items():
        if alike and stem in ("", own):
            family.setdefault(_MODE, alike[0])
        elif stem in names:
            family.setdefault(_MODE, names.index(stem))
    complete = {stem: found for stem, family in families.items() if (found := _points(family))}
    if found := complete.get(own):
        return found
    if found := complete.get(""):
        return _beside_own_column(found, alike[0], headings) if alike else found
    if len(alike) == 1:
        return ValueColumns(alike)
    related = [found for stem, found in complete.items() if f" {own} " in f" {stem} "] or list(complete.values())
    partly = [at for at, name in enumerate(names) if f" {own} " in f" {name} "]
    if len(related) == 1 and set(partly) <= set(related[0].positions):
        is_sure = partly or len(related[0].positions) == len(names)
        return related[0] if is_sure else related[0]._replace(doubt=f"none of them is named {parameter}")
    if len(partly) == 1 and len(names) > 1 and not _role(names[partly[0]]):
        return ValueColumns(partly, f"its name is only partly {parameter}")
    return None


def _beside_own_column(points: ValueColumns, own: int, headings: Sequence[str]) -> ValueColumns:
    """Points whose names do not say of what. An arc's `cost, lower, upper` are a cost and the limits of a flow."""
    low, high = points.positions[0], points.positions[-1]
    if own not in points.positions:
        return points._replace(doubt=f"there is also the column {headings[own]}")
    name = plain_name(headings[low])
    if name in (*_LIMITS, *_LIMITS_OR_POINTS) and not low < own < high:
        ends = f"{headings[low]} and {headings[high]}"
        return ValueColumns([], f"has the columns {ends}, which could be its points or limits on something else")
    return (
        points._replace(doubt="the first and the last may be limits on something else") if name in _LIMITS else points
    )


def stands_out_of_place(headings: Sequence[str]) -> bool:
    """Whether a name says that a column is another point than its position would make it."""
    order = _TRIANGLE if len(headings) == 3 else _TRAPEZOID
    roles = [_role(plain_name(heading)) for heading in headings]
    return any(found and found[1] in (_LOW, _HIGH) and found[1] != at for found, at in zip(roles, order, strict=True))


def _role(name: str) -> tuple[str, int] | None:
    """The rest of the name, and the point that it names."""
    for role, words in _WORDS.items():
        if match := re.fullmatch(f"(?:(.*?) )??(?:{words})", name):
            return match[1] or "", role
    for role, words in _WORDS.items():
        if match := re.fullmatch(f"(?:{words}) (.*)", name):
            return match[1], role
    return None


def _families(names: Sequence[str]) -> dict[str, dict[int, int]]:
    """For each stem, such as `cost` in `cost low`, the column of each point."""
    families: dict[str, dict[int, int]] = {}
    for at, name in enumerate(names):
        if found := _role(name):
            families.setdefault(found[0], {}).setdefault(found[1], at)
    return families


def _points(family: dict[int, int]) -> ValueColumns | None:
    for roles in (_TRAPEZOID, _TRIANGLE, (_BEST, _MODE, _WORST)):
        if all(role in family for role in roles):
            return ValueColumns([family[role] for role in roles], may_fall=_BEST in roles)
    return None
