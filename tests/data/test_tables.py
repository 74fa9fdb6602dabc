"""A table as people save it gives the clean file's values, or an error at its file and line."""

import datetime

import openpyxl
import pytest
import xlsxwriter
from support import said

import fflang

SET = 'set S = {"Köln", "NA", "007", 1}\n'
LONG = "(site -> low, mode, high)"
CLEAN = "site,low,mode,high\nKöln,1,2.5,4\nNA,-2,0,1.125\n007,1200.5,1300,1400\n1,3,3,3\n"
VALUES = {"Köln": (1, 2.5, 2.5, 4), "NA": (-2, 0, 0, 1.125), "007": (1200.5, 1300, 1300, 1400), 1: (3, 3, 3, 3)}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def values(folder, content, layout=LONG, sets=SET, index="i in S", name="t.csv"):
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    key = ", ".join(part.split()[0] for part in index.split(", "))
    model = f'{sets}param p{{{index}}} from "{name}" {layout}\nvar x{{{index}}}: trapezoidal, free\nmax 0\ns.t.\n'
    solution = fflang.loads(f"{model}c{{{index}}}: x[{key}] = p[{key}]", base_dir=folder).solve()
    return {member: value.points for member, value in solution["x"].items()}


def error_of(*arguments, **options):
    with pytest.raises(fflang.ModelError) as raised:
        values(*arguments, **options)
    [error] = raised.value.diagnostics
    return error


SAVED = {
    "clean": CLEAN,
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "grouped thousands": EUROPEAN.replace("1200,5", "1.200,5").replace("1300", "1.300").replace("1400", "1\u202f400"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.5"').replace("1300", '"1,300"').replace("1400", '"$1,400.00"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "title": 'Costs, "low" to high; 2026\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "spaces": CLEAN.replace(",", " , ").replace("\n", "\xa0\n "),
    "letter case": CLEAN.replace("site,low", "SITE,Low"),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "extra columns": "".join(f'{at},{line},"a note,\non two lines"\n' for at, line in enumerate(CLEAN.splitlines())),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "header again": CLEAN.replace("\n007", "\nsite,low,mode,high\n007"),
    "decomposed": CLEAN.replace("ö", "o\u0308"),
    "1.0 for 1": CLEAN.replace("\n1,", "\n1.0,"),
    "minus sign and percent": CLEAN.replace("-2", "−2").replace("2.5", "250%"),
}


@pytest.mark.parametrize("saved", SAVED)
def test_as_saved(saved, tmp_path):
    assert values(tmp_path, SAVED[saved]) == VALUES


@pytest.mark.parametrize(
    ("content", "code", "line", "words"),
    [
        (CLEAN.replace("1300", '"1,300"'), "E026", 4, "1,300 is ambiguous"),
        ("site;low;mode;high\nKöln;1;2;1,234\n", "E026", 2, "1,234 is ambiguous"),
        ("site;low;mode;high\nKöln;1;2;1.234\n", "E026", 2, "1.234 is ambiguous"),
        (CLEAN.replace("2.5", "2,5"), "E025", 2, "more cells"),
        (CLEAN.replace("2.5", "two"), "E026", 2, "'two' is not a number"),
        (CLEAN.replace("2.5", ""), "E026", 2, "missing"),
        (CLEAN.replace("2.5", "NaN"), "E018", 2, "finite"),
        ("Title\n\n" + CLEAN.replace("1400", "inf"), "E018", 6, "finite"),
        (CLEAN.replace("2.5", "#N/A"), "E026", 2, "spreadsheet error"),
        (CLEAN.replace("2.5", "9"), "E012", 2, "for Köln"),
        (CLEAN.replace("low,mode,high", "high,mode,low"), "E012", 2, "order high, mode, low"),
        (CLEAN.replace("low,mode", "mode,low"), "E012", 2, "order mode, low, high"),
        (CLEAN + "NA,1,2,3\n", "E028", 6, "line 3"),
        (CLEAN + "köln,1,2,3\n", "E029", 6, "did you mean Köln"),
        (CLEAN.replace("007", "7"), "E029", 4, "7 is not in S"),
        (CLEAN.replace("NA,-2,0,1.125\n", ""), "E027", None, "p[NA]"),
        (CLEAN.replace("NA", ""), "E025", 3, "no site"),
        (CLEAN.replace("mode", "mdoe"), "E025", 1, "did you mean mdoe"),
        (CLEAN.replace("high\n", "high,Low\n"), "E025", 1, "two columns"),
        (CLEAN.replace("NA", '"NA'), "E025", 3, "never closed"),
        (CLEAN.replace("NA", "N\0A"), "E001", 3, "encoding"),
        ("", "E025", 1, "empty"),
        (b"PK\x03\x04broken", "E001", None, "workbook"),
    ],
)
def test_errors_name_the_cause_file_and_line(content, code, line, words, tmp_path):
    error = error_of(tmp_path, content)
    assert (error.code, error.file, error.line) == (code, str(tmp_path / "t.csv"), line)
    assert words in said(error)


def test_an_empty_cell_among_bracketed_ones(tmp_path):
    assert error_of(tmp_path, 'site,v\nNA,"(1,2,3)"\nKöln,\n', "(site -> v)").line == 3


def test_default_spreads_and_cells(tmp_path):
    content = 'site,m,l,r,"All in one"\nKöln,2.5,1.5,1.5,(1,2.5,4)\nNA,,,,\n1,3,0,0,"[3; 3; 3; 3]"\n'
    want = VALUES | dict.fromkeys(["NA", "007"], (7, 8, 8, 9))
    assert values(tmp_path, content, "(site -> m, l, r)_LR default (7, 8, 9)") == want
    assert values(tmp_path, content, '(site -> "all in  one") default (7, 8, 9)') == want


@pytest.mark.parametrize(
    "content",
    [
        ',1,2\na,5,"(1,2,3)"\nb,,6.5\n',
        'Hours per week;;\n\nsite;2;1.0;remark\nb;6,5;;check this\na;"(1; 2; 3)";5;\n;;;\n',
        "\t\t1\t2\n\ta\t5\t[1, 2, 3]\n\tb\t\t6.5\n",
    ],
)
def test_matrix(content, tmp_path):
    found = values(tmp_path, content, "matrix default 0", 'set S = {"a", "b"}\n', "i in S, j in 1..2")
    assert found == {("a", 1): (5,) * 4, ("a", 2): (1, 2, 2, 3), ("b", 1): (0,) * 4, ("b", 2): (6.5,) * 4}


def test_matrix_headings_ignore_case_and_no_break_spaces(tmp_path):
    found = values(tmp_path, ",NEW\xa0YORK\n1,5\n", "matrix", 'set S = {"New York"}\n', "i in 1..1, j in S")
    assert found == {(1, "New York"): (5,) * 4}


def test_a_matrix_column_outside_its_set(tmp_path):
    error = error_of(tmp_path, ",1,2,3\n1,5,6,7\n", "matrix", "", "i in 1..1, j in 1..2")
    assert (error.code, error.line) == ("E029", 2)


def workbook(path, rows):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Read me").write(0, 0, "Notes")
        sheet = book.add_worksheet("Costs")
        sheet.write(0, 1, "Estimates")
        for line, row in enumerate([["Site ", "low", "mode", "high"], *rows], 2):
            sheet.write_row(line, 1, row)


ROWS = [["Köln", 1, "2.5", 4], [], ["NA", -2, 0, 1.125], ["007", 1200.5, 1300, 1400], [1.0, 3, 3, 3]]


@pytest.mark.parametrize("sheet", ['sheet "costs" ', ""])
def test_workbook(sheet, tmp_path):
    workbook(tmp_path / "t.xlsx", ROWS)
    assert values(tmp_path, None, sheet + LONG, name="t.xlsx") == VALUES


def test_workbook_errors(tmp_path):
    workbook(tmp_path / "t.xlsx", [*ROWS, ["Köln", 1, 2, 3]])
    assert error_of(tmp_path, None, name="t.xlsx").line == 9
    assert error_of(tmp_path, None, 'sheet "Cost" ' + LONG, name="t.xlsx").hint == "did you mean Costs?"


@pytest.mark.parametrize("cell", ["#N/A", "=1+1"])
def test_a_default_never_fills_an_error_or_an_uncalculated_formula(cell, tmp_path):
    book = openpyxl.Workbook()
    for row in (["site", "v"], ["NA", 1], ["Köln", cell]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    error = error_of(tmp_path, None, "(site -> v) default 0", name="t.xlsx")
    assert (error.code, error.line) == ("E026", 3)


def test_sets_from_tables_keep_order_and_take_dates(tmp_path):
    book = openpyxl.Workbook()
    for row in (["day", "v"], [datetime.date(2026, 2, 1), 1], [datetime.date(2026, 1, 1), 2], ["Total", 4]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    solution = fflang.loads('set D from "t.xlsx" (day)\nvar x{D}\nmax 0', base_dir=tmp_path).solve()
    assert list(solution["x"]) == ["2026-02-01", "2026-01-01", "Total"]
    assert [(warning.code, warning.line) for warning in solution.warnings] == [("W001", 4)]


def test_loads_opens_only_files_under_base_dir(tmp_path):
    (inside := tmp_path / "inside").mkdir()
    (tmp_path / "t.csv").write_text(CLEAN, encoding="utf-8")
    (inside / "link.csv").symlink_to(tmp_path / "t.csv")
    for name in ("../t.csv", tmp_path / "t.csv", "link.csv"):
        assert "outside base_dir" in error_of(inside, None, name=name).message
