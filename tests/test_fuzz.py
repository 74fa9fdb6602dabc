"""Mutated and generated input gives a result or a `ModelError`, and nothing else."""

import io
import json
import random
import re
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, EXAMPLES, seeds

import fflang

LIMITS = {"members": 2000, "variables": 2000, "terms": 20_000}
MODELS = [path for path in sorted([*EXAMPLES.glob("*/*.ffl"), *CASES.glob("*/*.ffl")]) if path.parent.name != "rog"]
PIECES = """( ) [ ] { } , : ; .. -> + - * / = <= >= != < " _LR _S 0 -1 0.5 1e308 1e-320 99999999999999999999
    "a" x x1 T p sum if then else and or not in by goal tolerance max min var param set shape method within free
    integer binary default from matrix (1,2,3) (0,0,0) {} [] 1..3 core auto maxmin glr necessity(1) lexicographic
    inf ² ⊗ é \0 \\ #""".split()  # noqa: SIM905
TABLE_MODELS = [
    *(f"tables/{name}" for name in ("long", "matrix", "sparse-arcs", "excel-european")),
    *(f"files/{name}" for name in ("tableau", "aligned", "bare-matrix", "units-and-total")),
]
CELLS = [
    "",
    '"',
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "nan",
    "1e999",
    "1,234",
    "(",
    "[1,2]",
    "()",
    "-",
    "\0",
    "é",
    "Köln",
    "%",
    " ",
    "{",
    "=",
    "9" * 400,
]


def mutated(text, rng, pieces):
    parts = re.findall(r"\w+|\s+|.", text, re.DOTALL)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        parts[at] = rng.choice(
            ["", parts[other], rng.choice(pieces), f"{parts[at]} {rng.choice(pieces)} ", parts[at] * 2]
        )
    return "".join(parts)


def mutated_bytes(content, rng):
    changed = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        changed[rng.randrange(len(changed))] = rng.randrange(256)
    return bytes(changed[: rng.choice([None, None, rng.randrange(len(changed))])])


def outcome(action):
    try:
        action()
    except fflang.ModelError as problem:
        assert problem.diagnostics
        assert all(found.message and found.hint and str(found) for found in problem.diagnostics)
        assert "E038" not in [found.code for found in problem.diagnostics]
        return "error"
    return "result"


def use(text, folder=None):
    model = fflang.loads(text, base_dir=folder, limits=LIMITS)
    solution = model.solve(time_limit=2)
    was_normalised = "raw_spreads" in json.dumps(solution.to_dict(), allow_nan=False)  # glr, as its paper has it
    assert solution.verified or solution.status != "optimal" or was_normalised
    assert str(solution) and solution.to_html() and model.explain().to_latex()
    assert model.compile(time_limit=2).to_text("lp")


@pytest.mark.parametrize("seed", seeds(10))
def test_mutated_models(seed):
    rng, outcomes = random.Random(seed), set()
    for path in rng.choices(MODELS, k=80):
        text = mutated(re.sub("#.*\n", "", path.read_text(encoding="utf-8")), rng, PIECES)
        print(text)
        outcomes.add(outcome(lambda text=text, path=path: use(text, path.parent)))
    assert outcomes == {"error", "result"}


atoms = st.sampled_from(
    ["x", "y[i]", "p[i]", "i", "S", "2", "0", "-1", '"a"', "(1,2,3)", "(-1,0,2,3)", "(2,1,1)_C", "1e200"]
)
forms = [
    "({} + {})",
    "({} - {})",
    "{}*{}",
    "{}/{}",
    "sum{{i in S: {} > 0}} {}",
    "(if {} = 1 then {})",
    "y[{} + {}]",
    "({}, {}, 3)",
    "{{{}, {}}}",
]
expressions = st.recursive(
    atoms, lambda inner: st.builds(str.format, st.sampled_from(forms), inner, inner), max_leaves=5
)


def generated(left, right, method):
    start = f"method {method}\nshape C = (power(2), rational(2))\nset S = 1..3\nparam p{{i in S}} = (0, i, 4)\n"
    return f"{start}var x: triangular, free\nvar y{{S}}: crisp\nmax x\ns.t.\nc{{i in S}}: {left} <= {right}"


def answer(text):
    """The status and criteria, or "error" for one that stands in the model and is not of syntax."""
    try:
        solution = fflang.loads(text, limits=LIMITS).solve()
    except fflang.ModelError as problem:
        assert all(found.line and found.code not in ("E003", "E004") for found in problem.diagnostics)
        return "error"
    assert str(solution) and solution.to_html()
    if solution.status != "optimal":
        return solution.status, None
    assert solution.verified
    return solution.status, [round(value, 6) for value in solution.criteria]


@settings(derandomize=True, database=None, deadline=None, max_examples=len(seeds(200)))
@given(
    expressions, expressions, st.sampled_from(["componentwise", "glr", "maxmin", "ranking(compare = lexicographic)"])
)
def test_generated_models(left, right, method):
    model = generated(left, right, method)
    result = answer(model)
    # A slack is added to the left side and a surplus taken from it, so under glr the two sides cannot swap.
    twin = f"{left} + 0 <= {right}" if method == "glr" else f"{right} >= {left}"
    assert answer(model.replace(f"{left} <= {right}", twin)) == result
    # x is the objective, and only this row can bound it.
    if result != "error" and "x" not in left + right:
        assert result[0] in ("unbounded", "infeasible")


@pytest.mark.parametrize(
    ("left", "right", "want"),
    [
        ("x", "p[i]", ("optimal", [1.5])),
        ("x", "sum{j in S: j > 1} p[j]", ("optimal", [4.5])),
        ("(x - x)", "2", ("unbounded", None)),
        ("x*x", "2", "error"),
        ("x", "y[i + 2]", "error"),
    ],
)
def test_the_generator_has_each_outcome(left, right, want):
    assert answer(generated(left, right, "componentwise")) == want


def workbook_variants(rng):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, text in enumerate((CASES / "tables" / "long.csv").read_text(encoding="utf-8").splitlines()):
            sheet.write_row(
                line, 0, [float(cell) if line and at > 1 else cell for at, cell in enumerate(text.split(","))]
            )
    yield mutated_bytes(stream.getvalue(), rng)
    source, changed = zipfile.ZipFile(stream), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as archive:
        for name in source.namelist():
            content = source.read(name).decode()
            archive.writestr(
                name, mutated(content, rng, ["A1", "ZZZ9999999", "0", "<", "e"]) if "sheet1" in name else content
            )
    yield changed.getvalue()


@pytest.mark.parametrize("seed", seeds(4))
def test_mutated_tables(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    for model in TABLE_MODELS * 6:
        text = (CASES / f"{model}.ffl").read_text(encoding="utf-8")
        table = re.search(r'from "(.*?)"', text)[1]
        content = (CASES / model).with_name(table).read_bytes()
        variants = [mutated(content.decode("latin-1"), rng, CELLS).encode("latin-1"), mutated_bytes(content, rng)]
        for variant in [*variants, *(workbook_variants(rng) if model == "tables/long" else ())]:
            print(variant[:400])
            (tmp_path / table).write_bytes(variant)
            outcomes.add(outcome(lambda text=text: fflang.loads(text, base_dir=tmp_path).check()))
    assert outcomes == {"error", "result"}


@pytest.mark.parametrize("seed", seeds(4))
def test_mutated_solutions(seed):
    rng, outcomes = random.Random(seed), set()
    model = fflang.loads(
        'var x{{"a", 2}}: triangular\nvar n: integer\nmax x["a"] + n\ns.t.\n(-1,2,3)*x["a"] + x[2] + n <= 9',
        method="weighted",
    )
    solution = model.solve()
    samples = [
        solution.to_json(),
        solution.to_csv(),
        'x["a"] = (1, 2, 3), x[2] = (2,1,1)_LR\nn = 6/3\nZ = (1,2,3)',
        "solution status: optimal\nobjective value: 3\nx(a).u 3 \t(obj:1)\n",
        "Optimal - objective value 3\n 0 x(a).l 1 0\n** 6 n 2 0\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1\n"
        "# Columns 2\nx(2).u 1\nn 0\n# Rows 0\n",
    ]
    for sample in samples * 15:
        for variant in (mutated(sample, rng, CELLS).encode(), mutated_bytes(sample.encode(), rng)):
            print(variant)
            outcomes.add(outcome(lambda variant=variant: json.dumps(model.verify(variant).to_dict(), allow_nan=False)))
    assert outcomes == {"error", "result"}


@pytest.mark.parametrize("seed", seeds(2))
def test_mutated_solver_files(seed, tmp_path):
    """Whatever is imported must be a model without errors."""
    rng, outcomes = random.Random(seed), set()
    for path in sorted((CASES.parent / "importing" / "written").iterdir()) * 4:
        content = path.read_bytes()
        for variant in (mutated(content.decode(), rng, CELLS).encode(), mutated_bytes(content, rng)):
            print(variant)
            (file := tmp_path / path.name).write_bytes(variant)
            outcomes.add(found := outcome(lambda file=file: fflang.import_model(file)))
            if found == "result":
                fflang.loads(fflang.import_model(file, costs=0.1, rhs=0.1, coefficients=0.1).text).check()
    assert outcomes == {"error", "result"}
