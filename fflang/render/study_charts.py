"""The pictures that answer a study's question: the front, and the optimum's membership curve."""

from collections.abc import Sequence
from itertools import combinations, groupby

from fflang.base.wording import figure
from fflang.render import html
from fflang.render.svg import Plane, Point

_MOST_NUMBERED, _MOST_DOTS, _MOST_PAIRS = 30, 200, 6


def front_cards(titles: Sequence[str], points: Sequence[Sequence[float]], is_joined: bool) -> str:
    """A chart for each pair of objectives. A title starts with `max` or `min`."""
    cards = []
    for up, across in list(combinations(range(len(titles)), 2))[:_MOST_PAIRS]:
        pairs = [(point[across], point[up]) for point in points]
        plane = Plane((x for x, _ in pairs), (y for _, y in pairs), titles[across], titles[up])
        is_right, is_top = (titles[at].startswith("max") for at in (across, up))
        if is_joined:
            plane.line(pairs)
        plane.dots(pairs if len(pairs) <= _MOST_DOTS or not is_joined else (), radius=3.5 if len(pairs) < 60 else 2)
        for number, pair in enumerate(pairs if len(pairs) <= _MOST_NUMBERED else (), 1):
            plane.label(pair, str(number), 5 if is_right else -5, -5 if is_top else 13)
        title = f"{titles[up][4:]} against {titles[across][4:]}"
        legend = f"better is towards the {'top' if is_top else 'bottom'} {'right' if is_right else 'left'}"
        cards.append(html.card(title, [legend], plane.svg(title), wide=True))
    return "".join(cards)


def optimum_card(name: str, cuts: Sequence[tuple[float, float | None, float | None]]) -> str:
    """Each cut is a level and two ends. A side has a gap where an end is missing."""
    ordered = sorted(cuts, key=lambda cut: cut[0])
    ends = [end for _, *both in ordered for end in both if end is not None]
    if not ends:
        return ""
    plane = Plane(ends, (0.0, 1.0), f"optimum of {name}", "membership")
    sides: list[list[Point]] = [[], []]
    for side, points in enumerate(sides):
        for _, stretch in groupby(((cut[1 + side], cut[0]) for cut in ordered), key=lambda point: point[0] is None):
            known = [(value, level) for value, level in stretch if value is not None]
            if known:
                plane.line(known)
            points += known
        plane.dots(points if len(points) <= _MOST_DOTS else ())
    both = [(level, lower, upper) for level, lower, upper in ordered if lower is not None and upper is not None]
    if both:
        plane.area([*((lower, level) for level, lower, _ in both), *((upper, level) for level, _, upper in both[::-1])])
        if ordered[-1][0] == both[-1][0] == 1:
            plane.line([(both[-1][1], 1), (both[-1][2], 1)])
    for side, points in enumerate(sides):
        for value, level in points[:1]:
            plane.label((value, level), figure(value), -9 if side else 9, 4)
    legend = ["at each level, the optimum lies between the two sides"]
    missing = ["a side is missing where it is not defined"] if len(both) < len(ordered) else []
    return html.card(f"The optimum of {name}, as a fuzzy number", legend + missing, plane.svg(name), wide=True)
