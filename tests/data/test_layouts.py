"""Tableaus, bare matrices, aligned text, and the rows around a table's data."""

import openpyxl
import pytest
import xlsxwriter
from support import codes, said

import fflang

TABLEAU = """set S from "t" rows except "Demand"
set D from "t" columns except "Supply"
param cost{S, D} from "t" matrix
param supply{S} from "t" column "Supply"
param demand{D} from "t" row "Demand"
"""
COSTS = {("Mill", "North"): 1, ("Mill", "South"): 5.5, ("Old Quarry", "North"): 3, ("Old Quarry", "South"): (1, 2, 4)}
PLAN = ',North,South,Supply\nMill,1,5.5,10\nOld Quarry,3,"(1,2,4)",15\nDemand,12,13,\n'
LONG = 'set K from "t" (line)\nparam cap{K} from "t" (line -> cap)\n'
CAPS = {"own": 5, "bought in": 12.5}


def solved(folder, content, model, element, data=None):
    """`content` is text, bytes, or the rows of a workbook. `element` is such as `cost[S, D]`."""
    if isinstance(content, list):
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(folder / "t")
    elif content is not None:
        (folder / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    name, sets = element[:-1].split("[")
    index = ", ".join(f"i{at} in {each}" for at, each in enumerate(sets.split(", ")))
    key = ", ".join(f"i{at}" for at in range(len(sets.split(", "))))
    text = f"{model}\nvar x{{{index}}}: trapezoidal, free\nmax 0\ns.t.\nc{{{index}}}: x[{key}] = {name}[{key}]"
    return fflang.loads(text, data, base_dir=folder).solve()


def read(*arguments, warnings=(), **options):
    solution = solved(*arguments, **options)
    assert codes(solution.warnings) == list(warnings)
    found = {key: tuple(dict.fromkeys(value.points)) for key, value in solution["x"].items()}
    return {key: points if len(points) > 1 else points[0] for key, points in found.items()}


def refused(*arguments, **options):
    with pytest.raises(fflang.ModelError) as raised:
        solved(*arguments, **options)
    return raised.value.diagnostics[0]


PLANS = {
    "clean": PLAN,
    "title and corner": "Freight, 2026\n\nfrom/to" + PLAN,
    "European": ";North;South;Supply\nMill;1;5,5;10\nOld Quarry;3;(1;2;4);15\nDemand;12;13;25\n",
    "margins first": ",Supply,North,South\nDemand,,12,13\nMill,10,1,5.5\nOld Quarry,15,3,(1,2,4)\n",
    "keys last": "North,South,Supply,site\n1,5.5,10,Mill\n3,(1,2,4),15,Old Quarry\n12,13,,Demand\n",
    "row numbers": "#,site,North,South,Supply\n1,Mill,1,5.5,10\n2,Old Quarry,3,(1,2,4),15\n3,Demand,12,13,\n",
    "units, remarks and a source": ",North,South,Supply,Notes\n,€/t,€/t,t,\nMill,1,5.5,10,new\n"
    "Old Quarry,3,(1,2,4),15,\nDemand,12,13,,\n\nSource: the yearly report\n",
    "totals": ",North,South,Total,Supply\nMill,1,5.5,6.5,10\nOld Quarry,3,(1,2,4),(4,5,7),15\n"
    "Total,4,(6.5,7.5,9.5),,25\nDemand,12,13,,\n",
    "aligned": "# in euro, per ton\n            North  South      Supply\nMill        1      5.5        10\n"
    "Old Quarry  3      (1, 2, 4)  15  # closes in May\nDemand      12     13\n",
    "single spaces": 'North South Supply\nMill 1 5.5 10\n"Old Quarry" 3 (1,2,4) 15\nDemand 12 13 25\n',
    "workbook": [
        ["Freight"],
        [],
        [None, None, "North", "South", "SUPPLY"],
        [None, "Mill", 1, 5.5, 10],
        [None, "Old Quarry", 3, "(1, 2, 4)", 15],
        [None, "demand", 12, 13],
    ],
}


@pytest.mark.parametrize("saved", PLANS)
def test_a_tableau(saved, tmp_path):
    assert read(tmp_path, PLANS[saved], TABLEAU, "cost[S, D]") == COSTS
    assert read(tmp_path, None, TABLEAU, "supply[S]") == {"Mill": 10, "Old Quarry": 15}
    assert read(tmp_path, None, TABLEAU, "demand[D]") == {"North": 12, "South": 13}


def test_rows_and_columns_that_are_numbers(tmp_path):
    model = 'set S from "t" rows\nset T from "t" columns\nparam p{S, T} from "t" matrix\n'
    model += "param q{s in S, t in T} = s*t*p[s,t]"
    assert read(tmp_path, "week,2,3\n1,5,6\n4,7,8\n", model, "q[S, T]") == {
        (1, 2): 10,
        (1, 3): 18,
        (4, 2): 56,
        (4, 3): 96,
    }


@pytest.mark.parametrize(
    ("model", "content", "words"),
    [
        (TABLEAU.replace('except "Demand"', 'except "Demnad"'), PLAN, "did you mean Demand"),
        (TABLEAU.replace(' except "Supply"', ""), PLAN, 'columns except "Supply"'),
        (TABLEAU.replace(' except "Demand"', "").replace("matrix", "matrix default 0"), PLAN, 'rows except "Demand"'),
        (TABLEAU.replace('column "Supply"', "columns"), PLAN, "not values"),
        (TABLEAU.replace("supply{S}", "supply{S, D}"), PLAN, "2 index(es)"),
        (TABLEAU, PLAN.replace("South", ""), "no heading"),
        (
            'set S from "t" rows\nset D = 1..1\nparam cost{S, D} = 1',
            "a,b,site\n1,5,Mill\n2,3,Pit\n",
            "could stand under",
        ),
    ],
)
def test_a_tableau_that_is_asked_for_wrongly(model, content, words, tmp_path):
    assert words in said(refused(tmp_path, content, model, "cost[S, D]"))


BARE = 'set N = 1..3\nparam p{N, N} from "t" matrix'


@pytest.mark.parametrize(
    "content",
    [
        "0,1,2\n1,0,3.5\n2,4,0\n",
        "Distances\n\n0;1;2;\n1;0;3,5;\n2;4;0;\n",
        "# km\n  0 1 2\n  1 0 3.5\n  2 4 0\n",
        [[], [None, 0, 1, 2], [None, 1, 0, 3.5], [None, 2, 4, 0]],
    ],
)
def test_a_matrix_without_labels_goes_by_position(content, tmp_path):
    assert list(read(tmp_path, content, BARE, "p[N, N]").values()) == [0, 1, 2, 1, 0, 3.5, 2, 4, 0]


def test_a_matrix_that_may_or_may_not_have_labels(tmp_path):
    model = BARE + " default 9"
    found = read(tmp_path, ",1,2\n1,5,6\n2,7,8\n", model, "p[N, N]", warnings=["W019"])
    assert list(found.values()) == [5, 6, 9, 7, 8, 9, 9, 9, 9]
    assert read(tmp_path, "0,1,2\n1,5,6\n2,7,8\n", model, "p[N, N]", warnings=["W019"]) == found
    assert list(read(tmp_path, "to,1,2\n1,5,6\n2,7,8\n", model, "p[N, N]").values()) == list(found.values())
    assert list(read(tmp_path, ",5,6\n7,,8\n4,5,\n", model, "p[N, N]").values()) == [9, 5, 6, 7, 9, 8, 4, 5, 9]
    assert "3 rows of 3 numbers" in refused(tmp_path, "5,6,7\n8,9,10\n", BARE, "p[N, N]").hint
    assert "'six' is not" in refused(tmp_path, "5,six,7\n8,9,10\n5,6,7\n", BARE, "p[N, N]").message


@pytest.mark.parametrize(
    "content", ["b,site,a\n2,p,1\n4,q,3\n", "a,b,\n1,2,p\n3,4,q\n", ",site,a,b\n0,q,3,4\n1,p,1,2\n"]
)
def test_the_key_column_need_not_be_first(content, tmp_path):
    model = 'set S = {"p", "q"}; set D = {"a", "b"}\nparam p{S, D} from "t" matrix'
    assert list(read(tmp_path, content, model, "p[S, D]").values()) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "content",
    [
        'line cap\nown 5\n"bought in" 12.5\n',
        "# the cap of each line\nline       cap  # t/day\n---------  ---\nown          5\n\nbought in  12,5\n",
        "# line cap\nown 5.0e+00\n'bought in' 1.25e+01\n",
        "The cap by line\nline        cap   unit cost\nown         5     1\nbought in   12.5  2\n",
        "line       cap\n           t/d\nown          5\nbought in  12.5\n           17.5\n",
        "line,cap\nown,５\nbought in,１２．５\n",
        "line,cap\n-,(t/day)\nown,5\n# an estimate, not a quote\nbought in,12.5\nTOTAL:,17.5\n",
        "line,shift,cap\nown,a,5\nown,b,5.0\nbought in,a,12.5\n,,22.5\n",
        "| line | cap |\n|---|---|\n| own | 5 |\n| bought in | 12.5 |\n",
        [["line", "cap"], [None, "t/day"], ["own", 5], ["bought in", 12.5], ["Grand total", 17.5]],
    ],
)
def test_a_long_table(content, tmp_path):
    assert read(tmp_path, content, LONG, "cap[K]") == CAPS


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("line cap note\nown 5 x\nbought in 12.5 y\n", 3, "quotation marks"),
        ("line,cap\nown,unlimited\nbought,12\n", 2, "not a number"),
        ("line,cap\nown,5\nbought,12\n,18\n", 4, "sums up"),
        ("line,cap\nown,5\nown,6\n", 3, "different values"),
        ("line,cap,note\nown,5,\nbought,12,5,\n", 3, "more cells"),
        ("line\tcap\tprice\nown\t1.200\t2,5\n", 2, "ambiguous"),
        ("line,cap\nown,1e999\n", 2, "finite"),
        ("line,cap\nown,(5)\n", 2, "write -5"),
        ("line,cap\nown,=2*3\n", 2, "never calculated"),
    ],
)
def test_what_is_never_guessed(content, line, words, tmp_path):
    error = refused(tmp_path, content, LONG, "cap[K]")
    assert error.line == line
    assert words in said(error)


def test_a_total_that_is_a_member(tmp_path):
    firms, want = "line,cap\nShell,5\nBP,12\nTotal,17\n", {"Shell": 5, "BP": 12, "Total": 17}
    (tmp_path / "firms.csv").write_text("firm\nTotal\nBP\nEni\n")
    assert read(tmp_path, firms, LONG, "cap[K]") == {"Shell": 5, "BP": 12}
    assert read(tmp_path, firms, LONG + 'param ours = cap["Total"]', "cap[K]") == want
    assert read(tmp_path, firms, LONG, "cap[K]", data={"K": list(want)}) == want
    assert read(tmp_path, firms, LONG + "set F", "cap[K]", data={"F": ["Total"]}) == want
    assert list(solved(tmp_path, firms, LONG + 'set F from "firms.csv" (firm)', "cap[K]")["x"]) == list(want)
    assert read(tmp_path, firms.replace("17", "18"), LONG, "cap[K]", warnings=["W001"]) == want | {"Total": 18}


def test_a_rounded_total(tmp_path):
    assert len(read(tmp_path, "line,cap\na,33.33\nb,33.33\nc,33.33\nSum,100.00\n", LONG, "cap[K]")) == 3


def test_full_width_keys_are_numbers(tmp_path):
    model = LONG + "param twice{k in K} = 2*k*cap[k]"
    assert read(tmp_path, "line,cap\n１,（１，２，３）\n２,５０％\n", model, "twice[K]") == {1: (2, 4, 6), 2: 2}


def test_a_stored_number_is_never_respelled(tmp_path):
    rows = [["line", "cap"], ["a", 1.125], ["b", "1.200,50"], ["c", "2.500"], ["d", 0.5]]
    assert read(tmp_path, rows, LONG, "cap[K]") == {"a": 1.125, "b": 1200.5, "c": 2500, "d": 0.5}


@pytest.mark.parametrize(
    ("write", "value"),
    [
        (lambda sheet: sheet.write_formula("B3", "=B2*5"), None),
        (lambda sheet: sheet.write_formula("B3", "=B2*5", None, ""), None),
        (lambda sheet: sheet.write_array_formula("B2:B3", "{=C2:C3}"), None),
        (lambda sheet: sheet.write_formula("B3", "=B2*5", None, 50), 50),
    ],
)
def test_a_formula_needs_its_result(write, value, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["line", "cap"], ["a", 10], ["b"]]):
            sheet.write_row(at, 0, row)
        write(sheet)
    if value is None:
        assert "never calculated" in refused(tmp_path, None, LONG, "cap[K]").message
    else:
        assert read(tmp_path, None, LONG, "cap[K]") == {"a": 10, "b": value}


def test_a_merged_cell_stands_for_all_that_it_covers(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:C1", "cap")
        sheet.write_row("A2", ["line", "week", "cap"])
        sheet.merge_range("A3:A4", "own")
        sheet.write_column("B3", [1, 2])
        sheet.merge_range("C3:C4", 7)
    model = 'set K from "t" (line); set W = 1..2\nparam cap{K, W} from "t" (line, week -> cap) default 0'
    assert read(tmp_path, None, model, "cap[K, W]") == {("own", 1): 7, ("own", 2): 7}


def test_a_code_page(tmp_path):
    content, want = "line,cap\nŁódź,5\n".encode("cp1250"), {"Łódź": 5}
    assert read(tmp_path, content, LONG.replace('"t"', '"t" encoding "cp1250"', 1), "cap[K]") == want
    for model in (LONG.replace('from "t" (line)\n', '= {"Łódź"}\n'), LONG + 'set L = {k in K: k != "Łódź"}'):
        assert 'encoding "cp1250"' in refused(tmp_path, content, model, "cap[K]").hint
    assert read(tmp_path, "line,cap\nМосква,5\n".encode("cp1251"), LONG, "cap[K]", warnings=["W019"]) == {"Ìîñêâà": 5}
    for name in ("cp12500", "base64", "unicode_escape"):
        error = refused(tmp_path, content, LONG.replace('"t"', f'"t" encoding "{name}"'), "cap[K]")
        assert "no encoding called" in error.message


def test_utf_8_with_a_row_added_in_windows_1252(tmp_path):
    content = "line,cap\nKöln,5\nSüd,6\n".encode() + "Köln,5\n".encode("cp1252")
    assert read(tmp_path, content, LONG, "cap[K]") == {"Köln": 5, "Süd": 6}
    assert read(tmp_path, "line,cap\n„Fuß“ Süd,5\n".encode("cp1252"), LONG, "cap[K]") == {"„Fuß“ Süd": 5}


def test_columns_set_off_by_no_break_spaces(tmp_path):
    content = 'line  cap\nown  5\n"bought in"  12.5\n'.replace(" ", "\xa0")
    assert read(tmp_path, content, LONG, "cap[K]") == CAPS


@pytest.mark.parametrize(
    "content",
    [
        *(f"line,cap\nown,5\nbought,{word}\n" for word in ("inf", "Infinity", "+INF", "∞", '"(inf,inf,inf)"')),
        "line  cap\nown  5\nbought  inf\n",
        [["line", "cap"], ["own", 5], ["bought", "inf"]],
    ],
)
@pytest.mark.parametrize("layout", ["(line -> cap)", 'column "cap"'])
def test_inf_is_no_limit(content, layout, tmp_path):
    model = f'set K from "t" (line)\nparam cap{{K}} from "t" {layout}\nparam used{{k in K}} = min(cap[k], 99)'
    assert read(tmp_path, content, model, "used[K]") == {"own": 5, "bought": 99}


@pytest.mark.parametrize(
    ("rows", "members", "warnings"),
    [
        ("Shell,0\nTotal Energies,0", ["Shell", "Total Energies"], []),
        ("Low,1\nAverage,2\nHigh,4", ["Low", "Average", "High"], []),
        ("a,1\nb,3\nAverage,2", ["a", "b", "Average"], ["W001"]),
        ("some,5\nall,5", ["some", "all"], []),
        ("a,1\nb,2\nTotal cost,3", ["a", "b"], []),
        ("a,1\nb,2\nAll,3", ["a", "b"], ["W019"]),
        ("a,1\nb,2\nTotal,3\nAverage,1.5", ["a", "b", "Total", "Average"], ["W001"]),
        ("a,1\nb,2\nNorth Total,3\nc,4", ["a", "b", "North Total", "c"], ["W001"]),
    ],
)
def test_a_row_that_may_sum_up_others(rows, members, warnings, tmp_path):
    assert list(read(tmp_path, f"line,cap\n{rows}\n", LONG, "cap[K]", warnings=warnings)) == members


def test_an_assertion_keeps_a_member(tmp_path):
    assert read(tmp_path, "line,cap\na,1\nb,2\nAll,3\n", LONG + 'assert "All" in K', "cap[K]")["All"] == 3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("line      cap  old\nPlant 1   5\nMill      6    7\n", "lined up"),
        ("line  cap    old\na     1 200\nb     350    4\n", "lined up"),
        ("line;cap;due\na;1.200;01.05\nb;3;02.05\n", "ambiguous"),
        ("line,cap\na,$1\nb,50¢\n", "not a number"),
    ],
)
def test_a_cell_with_two_readings(content, words, tmp_path):
    assert words in refused(tmp_path, content, LONG, "cap[K]").message


def test_a_row_with_single_spaces_among_phrases(tmp_path):
    content = "line       old  cap\nbought in  1    12.5\nown 2 5\n"
    assert read(tmp_path, content, LONG, "cap[K]") == CAPS


def test_a_labelled_matrix_goes_before_a_bare_one_on_another_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t") as book:
        for rows in ([[1, 2], [3, 4]], [["", "a", "b"], ["a", 5, 6], ["b", 7, 8]]):
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    model = 'set N = {"a", "b"}\nparam p{N, N} from "t" matrix'
    assert list(read(tmp_path, None, model, "p[N, N]", warnings=["W019"]).values()) == [5, 6, 7, 8]
