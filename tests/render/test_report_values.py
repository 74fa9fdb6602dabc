"""The figures in a report's tables, read back from its HTML and held against the data."""

import random
import re
from itertools import product
from xml.etree import ElementTree

import pytest
from support import EXAMPLES, seeds, solve

import fflang


def body_of(solution):
    return ElementTree.fromstring(re.search('<div class="ffl.*</div>', solution.to_html(), re.DOTALL)[0])


def text(element):
    return "".join(element.itertext())


def rows_of(table):
    return [[text(cell) for cell in row] for row in table.iter("tr")]


def number(cell):
    core, spread = cell.findtext("b"), cell.findtext("small")
    low, high = spread.split(" to ") if spread else (core, core)
    return float(low), float(core), float(high)


def shown_values(body, titles):
    """What a reader finds for each key. A blank in a grid gives zero."""
    found = {}
    if (grid := body.find(".//table[@class='matrix']")) is not None:
        head, *rows = grid.iter("tr")
        names = " \\ ".join(text(cell) for cell in head if cell.get("class")).split(" \\ ")
        columns = [text(cell) for cell in head if not cell.get("class")]
        for row in rows:
            for column, cell in zip(columns, row.findall("td"), strict=True):
                key = dict(zip(names, [*map(text, row.findall("th")), column], strict=True))
                if cell.get("class") != "absent":
                    found[tuple(map(key.get, titles))] = number(cell) if text(cell) else (0, 0, 0)
        return found
    for row in body.find(".//table[@class='lists']"):
        for entry in row.iter("span"):
            found[*map(text, row.findall("th")), entry.text.removesuffix(": ")] = number(entry)
    return found


def echo(values, titles):
    model = f"""set KEYS; param p{{KEYS}}
        var x{{({", ".join(titles)}) in KEYS}}: triangular, free
        max 0
        s.t. c{{({", ".join(titles)}) in KEYS}}: x[{", ".join(titles)}] = p[{", ".join(titles)}]"""
    return body_of(solve(model, data={"KEYS": list(values), "p": values}))


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize(
    ("sizes", "view"),
    [((3, 4), "matrix"), ((2, 70), "matrix"), ((40, 20), "matrix"), ((2, 3, 4), "matrix"), ((2, 2, 400), "lists")],
)
def test_each_value_stands_at_its_key(sizes, view, seed):
    rng, titles = random.Random(seed), ["site", "item", "week"][: len(sizes)]
    keys = [tuple(f"k{part}" for part in key) for key in product(*map(range, sizes))]
    keys = rng.sample(keys, len(keys) if seed % 2 else len(keys) * 3 // 4)
    values = {key: tuple(sorted(rng.choices(range(-9, 9), k=3))) if rng.random() < 0.3 else (0, 0, 0) for key in keys}
    values[keys[0]] = (0, 0, 1)
    body = echo(values, titles)
    shown = shown_values(body, titles)
    assert body.find(f".//table[@class='{view}']") is not None
    assert shown.items() <= values.items()
    assert {values[key] for key in values.keys() - shown.keys()} <= {(0, 0, 0)}


def test_too_many_values_give_the_largest_and_no_misleading_blank():
    body = body_of(solve("var x{i in 1..100, j in 1..50}: crisp, within [50*i + j, 50*i + j]\nmax 0"))
    assert body.find(".//table[@class='matrix']") is None
    assert sorted(core for _, core, _ in shown_values(body, "ij").values()) == list(range(1051, 5051))
    assert "Not shown: 1,000 more that are not zero" in text(body)


def test_a_grid_keeps_the_order_of_its_sets():
    body = body_of(solve('set S = {"z", "a"}; set T = {3, 1, 2}\nvar x{S, T}\nmax x["a", 1]\ns.t. x["a", 1] <= 7'))
    grid = rows_of(body.find(".//table[@class='matrix']"))
    assert grid == [["S \\ T", "3", "1", "2"], ["z", "", "", ""], ["a", "", "7", ""]]


def test_bars_are_to_scale():
    model = "param p{1..3} = [(-20, -10, 0), 0, (40, 50, 80)]\nvar x{1..3}: free\nmax 0\ns.t. c{i in 1..3}: x[i] = p[i]"
    table = body_of(solve(model)).findall(".//table[@class='bars']")[-1]
    assert [row[:2] for row in rows_of(table)[1:]] == [
        ["1", "(-20, -10, 0)"],
        ["2", "(0, 0, 0)"],
        ["3", "(40, 50, 80)"],
    ]
    marks = [(mark.get("class"), *map(float, re.findall(r"[\d.]+", mark.get("style")))) for mark in table.iter("i")]
    assert marks[:3] == [("bar", 10, 10), ("spread", 0, 20), ("core", 10, 0)]
    assert marks[3:] == [("bar", 20, 50), ("spread", 60, 40), ("core", 70, 0)]


def test_binding_constraints_come_dearest_first():
    solution = fflang.load(EXAMPLES / "transport" / "transport.ffl").solve()
    prices = [(name, found.price) for name, found in solution.constraints.items() if found.slack == 0]
    rows = rows_of(body_of(solution).find(".//table[@class='bars']"))[1:]
    assert [(row[0], float(row[1])) for row in rows] == sorted(prices, key=lambda found: -abs(found[1]))


def test_lets_empty_sets_and_zeros():
    model = """set NONE = {}
        var x{1..2}; var idle{1..2, 1..2}; var never{NONE, 1..2}
        let total = x[1] + x[2]
        let pair{i in 1..2, j in 1..2} = j*x[i]
        max x[1] - x[2] - sum{i in 1..2, j in 1..2} idle[i, j]
        s.t. x[1] <= 3"""
    body = body_of(solve(model))
    tallies = [text(heading.find("span")) for heading in body.iter("h3")]
    assert tallies == ["not zero: 1 of 2", "all 4 are zero", "no elements", "not zero: 2 of 4"]
    tables = [rows_of(table) for table in body.iter("table")]
    assert tables[-2:] == [
        [["expression", "value"], ["total", "3"]],
        [["i \\ j", "1", "2"], ["1", "3", "6"], ["2", "", ""]],
    ]


def test_many_declarations_share_the_room():
    indexed = "".join(f"var v{at}{{1..30, 1..30}}: within [1, 1]\n" for at in range(210))
    scalar = "".join(f"var s{at}: within [1, 1]\n" for at in range(1100))
    solution = solve(f"{indexed}{scalar}max 0")
    page = solution.to_html()
    assert len(page) < 400_000
    assert len(solution._repr_html_()) < 30_000
    assert "Not shown: v200, v201" in page
    assert "Not shown: 100 more that are not zero;" in page


@pytest.mark.parametrize(("filled", "rows", "scrolls"), [([20, 60], 2, False), (range(70), 70, True)])
def test_no_value_lies_out_of_view_without_a_word(filled, rows, scrolls):
    body = echo({(f"k{i}", j): int(i in filled) for i in range(70) for j in "ab"}, ["site", "week"])
    [box] = [div for div in body.iter("div") if div.find("table[@class='matrix']") is not None]
    assert len(box.findall(".//tbody/tr")) == rows
    assert ("tall" in box.get("class")) == scrolls
    assert ("Scroll in the table" in text(body).partition("Variables")[2]) == scrolls
