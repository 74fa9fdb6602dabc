"""Textbook models reach the optimum of their MathProg twins, and stay sound when any one table is made fuzzy."""

import csv
import functools
import re
import subprocess
from pathlib import Path

import pytest
from support import EXAMPLES, require

import fflang

HERE = Path(__file__).parent
NAMES = sorted(twin.stem for twin in HERE.glob("*.mod"))
# A parameter whose value is written out, as a number, a list or by key.
WRITTEN = re.compile(r"^param (\w+)(?:\{.*?\})? = ([\d.]+$|\[.*|\{[^}]*\}.*)", re.MULTILINE)
NUMBER = re.compile(r"(?<!\w)-?\d+(?:\.\d+)?")
DIET_TABLES = ["content", "price", "least", "most"]


def path_of(name):
    return next(path for path in (HERE / f"{name}.ffl", EXAMPLES / name / f"{name}.ffl") if path.exists())


def text_of(name):
    return path_of(name).read_text(encoding="utf-8")


def spread_out(text, share):
    def triangle(number):
        value = float(number[0])
        return f"({value - share * abs(value)}, {value}, {value + share * abs(value)})"

    return NUMBER.sub(triangle, text)


def with_fuzzy_table(name, table, share, folder):
    text = text_of(name)
    if name == "diet" and table in DIET_TABLES:
        header, *rows = csv.reader((EXAMPLES / "diet" / "foods.csv").read_text(encoding="utf-8").splitlines())
        for row in rows:
            for at, column in enumerate(header[1:], 1):
                if next((label for label in (row[0], column) if label in DIET_TABLES), "content") == table:
                    row[at] = spread_out(row[at], share)
        with (folder / "foods.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return fflang.loads(text, base_dir=folder)
    start, end = next(found for found in WRITTEN.finditer(text) if found[1] == table).span(2)
    return fflang.loads(text[:start] + spread_out(text[start:end], share) + text[end:], base_dir=path_of(name).parent)


@functools.cache
def crisp_optimum(name):
    solution = fflang.load(path_of(name)).solve()
    assert (solution.status, solution.verified, solution.warnings) == ("optimal", True, [])
    return solution.criteria[0]


@pytest.mark.parametrize("name", NAMES)
def test_the_twin_has_the_same_optimum(name, tmp_path):
    command = [require("glpsol"), "--math", HERE / f"{name}.mod", "--write", tmp_path / "solution"]
    subprocess.run(command, check=True, capture_output=True, timeout=60)
    written = (tmp_path / "solution").read_text()
    assert "OPTIMAL" in written
    assert crisp_optimum(name) == pytest.approx(float(re.search(r"^s .* (\S+)$", written, re.MULTILINE)[1]))


TABLES = [(name, found[1]) for name in NAMES for found in WRITTEN.finditer(text_of(name))]
TABLES += [("diet", table) for table in DIET_TABLES]


@pytest.mark.parametrize(("name", "table"), TABLES)
def test_zero_spreads_give_the_crisp_optimum(name, table, tmp_path):
    solution = with_fuzzy_table(name, table, 0, tmp_path).solve()
    assert solution.verified
    assert solution.criteria[0] == pytest.approx(crisp_optimum(name))


@pytest.mark.parametrize(("name", "table"), TABLES)
def test_a_fuzzy_table_still_solves(name, table, tmp_path):
    solution = with_fuzzy_table(name, table, 0.01, tmp_path).solve()
    assert (solution.status, solution.verified) == ("optimal", True)
    assert solution.criteria[0] == pytest.approx(crisp_optimum(name), rel=0.2)
