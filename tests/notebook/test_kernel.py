"""The example notebook and the `%%ffl` magic, in a real Jupyter kernel."""

import nbformat
import pytest
from nbclient import NotebookClient
from support import EXAMPLES, ROOT, run

BROKEN = "var x\nmax 3*x + price\ns.t.\nx*x <= 4"
SHOP = """set S
param cap{S}
param bonus default 0
var x{S}
max bonus + sum{i in S} x[i]
s.t. c{i in S}: x[i] <= cap[i]"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebook")


@pytest.fixture(scope="module")
def kernel(folder):
    client = NotebookClient(nbformat.v4.new_notebook(), allow_errors=True, resources={"metadata": {"path": folder}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT))
        patch.setenv("IPYTHONDIR", str(folder / "ipython"))
        with client.setup_kernel():
            yield client


@pytest.fixture
def cell(kernel):
    """Runs one cell and gives its outputs by type. Each test starts with no variables."""

    def execute(source):
        kernel.nb.cells = [nbformat.v4.new_code_cell(source)]
        found = {}
        for output in kernel.execute_cell(kernel.nb.cells[0], 0).outputs:
            if output.output_type == "stream":
                found[output.name] = found.get(output.name, "") + output.text
            elif output.output_type == "error":
                found["error"] = "\n".join(output.traceback)
            else:
                found |= output.data
        return found

    assert execute("%reset -f\n%reload_ext fflang") == {}
    return execute


def test_the_example_notebook(cell):
    notebook = nbformat.read(EXAMPLES / "notebook" / "shipping.ipynb", 4)
    nbformat.validate(notebook)
    outputs = [cell(found.source) for found in notebook.cells if found.cell_type == "code"]
    assert [output for output in outputs if "error" in output or "stderr" in output] == []
    _, _, solved, frame, halved, fixed = outputs
    assert "optimal, verified" in solved["text/html"]
    assert frame["text/plain"].split()[:3] == ["plant", "market", "lower"]
    # Each market is served by its nearest plant: 0.04 * (150*260 + 170*440 + 110*480), and so on.
    assert halved["stdout"].startswith("The total goes from (6664, 10100, 17080) to (6742, 10782.5, 19400.5)")
    assert "41.40" in fixed["stdout"]


def test_errors_read_as_on_the_terminal(cell, folder):
    (folder / "plan").write_text(f"# the magic's line\n{BROKEN}", encoding="utf-8")
    assert cell(f"%%ffl plan\n{BROKEN}") == {"error": run("solve", "plan", cwd=folder).stderr.rstrip("\n")}


def test_data_comes_from_variables_only_where_the_model_gives_none(cell):
    cell("S = ['a', 'b']; cap = {'a': 1, 'b': 2}; bonus = 10; x = 'mine'; own = 99")
    shown = cell(f"%%ffl shop --solution best\nparam own = 5\n{SHOP}")
    assert shown["stdout"] == "From the notebook: S, cap, bonus\n"
    assert "optimal, verified" in shown["text/plain"]
    assert cell("int(best.objective), int(shop.data['own']), x")["text/plain"] == "(13, 5, 'mine')"
    assert cell("[best]")["text/plain"] == "[<Solution optimal, objective 13>]"


def test_a_model_waits_for_its_data(cell):
    cell("best = 'of an earlier model'")
    assert "no value for S, cap." in cell(f"%%ffl shop --solution best\n{SHOP}")["stdout"]
    assert cell("'best' in globals()")["text/plain"] == "False"
    assert cell("shop.with_data(S=[1, 2]).solve()")["error"].startswith("error[E027]: cap has no value")
    assert cell("float(shop.with_data(S=[1, 2]).with_data(cap=4).solve().objective)")["text/plain"] == "8.0"


def test_other_errors_do_not_wait(cell):
    shown = cell("%%ffl shop\nparam cap\nvar x\nmax y\ns.t.\nx <= cap")["error"]
    assert (shown.count("error["), "E007" in shown) == (1, True)


def test_an_interrupted_solve_keeps_its_best_solution(cell):
    cell(
        "import fflang\nS = [1]; cap = 3; solve = fflang.Model.solve\n"
        "def stopped(model, **options): raise fflang.Interrupted(solve(model))\n"
        "fflang.Model.solve = stopped"
    )
    shown = cell(f"%%ffl shop --solution best\n{SHOP}")
    assert cell("fflang.Model.solve = solve; int(best.objective)")["text/plain"] == "3"
    assert (shown["error"], "text/html" in shown) == ("interrupted", True)


def test_ipythons_own_names_are_no_data(cell):
    assert "no value for In, open" in cell("%%ffl m\nset In\nparam open\nmax x\ns.t.\nx <= open")["stdout"]


def test_tables_are_read_from_the_notebooks_folder(cell, folder):
    (folder / "cap.csv").write_text("site,cap\na,7\n", encoding="utf-8")
    model = SHOP.replace("set S", 'set S from "cap.csv" (site)').replace(
        "cap{S}", 'cap{S} from "cap.csv" (site -> cap)'
    )
    assert cell(f"%%ffl shop --no-solve\n{model}") == {}
    assert cell("round(shop.solve().objective)")["text/plain"] == "7"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: NAME"),
        ("my-plan", "my-plan cannot be the name"),
        ("m --fast", "unrecognized arguments: --fast"),
        ("m --solution m", "different names"),
        ("m --time-limit -1", "time_limit"),
        ("cap", "cap would name both"),
    ],
)
def test_a_bad_first_line(cell, line, message):
    cell("S = [1]; cap = 1")
    shown = cell(f"%%ffl {line}\n{SHOP}")["error"]
    assert shown.startswith("error[E0")
    assert message in shown


def test_an_iterator_serves_each_run_and_a_module_is_no_data(cell):
    cell("import math as bonus; S = map(str.lower, 'AB'); cap = 2")
    for _ in range(2):
        assert cell(f"%%ffl shop --solution best\n{SHOP}")["stdout"] == "From the notebook: S, cap\n"
        assert cell("int(best.objective)")["text/plain"] == "4"


def test_a_tilde_is_part_of_a_python_name(cell):
    cell("c̃ = 5; c = 1; m = 'mine'")
    cell("%%ffl m̃\nparam c̃\nmax x\ns.t. x <= c̃")
    assert cell("int(m̃.solve().objective), m")["text/plain"] == "(5, 'mine')"
