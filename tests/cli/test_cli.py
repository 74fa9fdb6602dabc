"""The command line, as a process: outputs, exit codes, faults and limits."""

import json
import os
import random
import signal
import subprocess
import sys

import pytest
from support import COMMAND, EXAMPLES, run, run_json

NASSERI = EXAMPLES / "papers" / "nasseri-1.ffl"
LARGE = """set I = 1..3000
    var x{I}: triangular
    max sum{i in I} x[i]
    s.t. c{i in I}: x[i] <= (if i > 100 then 0 else (1,2,3))"""
posix = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals, devices and resource limits")


def hard_model():
    """A market split problem: any solution is quick to find, and the best takes hours to prove."""
    rng = random.Random(1)
    rows = [[rng.randint(0, 99) for _ in range(50)] for _ in range(6)]
    return f"""param a{{1..6, 1..50}} = {rows}
        var x{{1..50}}: binary
        var over{{1..6}}, under{{1..6}}: crisp
        min sum{{i in 1..6}} (over[i] + under[i])
        s.t. c{{i in 1..6}}: sum{{j in 1..50}} a[i, j]*x[j] + under[i] - over[i] = 1200"""


def capped(name, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (size, size))


def test_solve_prints_a_table():
    done = run("solve", NASSERI)
    assert (done.returncode, done.stderr) == (0, "")
    assert all(
        part in done.stdout
        for part in ("optimal, verified", "componentwise(", "(315.253, 508.27, 723.548)", "(0, 0, 6.552)")
    )


@pytest.mark.parametrize(
    ("model", "code", "status"),
    [
        ("max x\ns.t.\nx <= 1", 0, "optimal"),
        ("max x*y", 1, "error"),
        ("max x", 3, "unbounded"),
        ("max x\ns.t.\nx <= -1", 3, "infeasible"),
    ],
)
def test_json_and_exit_codes(model, code, status):
    got, result = run_json("solve", "-", input=model)
    assert (got, result["status"], result["schema"], result["verified"]) == (code, status, 1, code == 0)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["solve"],
        ["solve", "m", "--set", "x"],
        ["solve", "m", "--gap", "-1"],
        ["compile", "m"],
        ["compile", "m", "-o", "-"],
    ],
)
def test_bad_usage(arguments):
    assert run(*arguments).returncode == 2


def test_version_and_help():
    assert run("--version").stdout.startswith("fflang 0.")
    assert "fflang sweep plan.ffl --over" in run("sweep", "--help").stdout


def test_set_and_method():
    model = "set T = 1..2\nparam cap = 1\nvar x{T}\nmax sum{t in T} x[t]\ns.t.\nc{t in T}: x[t] <= cap"
    _, result = run_json(
        "solve", "-", "--set", "cap=(1,2,6)", "--set", "T=1..3", "--method", "componentwise(rank = upper)", input=model
    )
    assert result["criteria"] == [18]
    assert "did you mean cap?" in run("check", "-", "--set", "cpa=1", input=model).stderr


def test_compile_says_what_it_wrote():
    done = run("compile", NASSERI, "-o", "-", "--format", "mps", "--method", "lexicographic", "--stage", "2")
    assert done.stdout.startswith("* ") and done.stdout.endswith("ENDATA\n") and " G objective.stage1\n" in done.stdout
    assert "stage 2 of 3" in done.stderr and "negated" in done.stderr
    assert (
        run("compile", EXAMPLES / "papers" / "gong-5.4.ffl", "-o", "-", "--format", "lp", "--stage", "3").returncode
        == 3
    )


def test_the_other_commands_have_json():
    assert run_json("check", NASSERI) == (0, {"schema": 1, "status": "ok", "warnings": [], "errors": []})
    assert run_json("explain", NASSERI)[1]["program"]["row_count"] == 14
    code, verdict = run_json("verify", NASSERI, NASSERI.with_name("nasseri-1-printed.txt"))
    assert (code, verdict["status"], verdict["violations"][0]["kind"]) == (3, "violated", "order")
    code, comparison = run_json("compare", NASSERI, "--method", "ranking", "--method", "rog")
    assert (code, [entry["name"] for entry in comparison["methods"]]) == (0, ["ranking", "rog"])


def test_a_swept_parameter_needs_no_value(tmp_path):
    (tmp_path / "m.ffl").write_text("param cap\nmax x\ns.t.\nx <= cap")
    done = run("sweep", tmp_path / "m.ffl", "--over", "cap=-1:1:1", "--csv")
    assert (done.returncode, [line.split(",")[1] for line in done.stdout.splitlines()[1:]]) == (
        0,
        ["infeasible", "optimal", "optimal"],
    )


def test_a_large_solution_is_brief():
    brief = run("solve", "-", input=LARGE).stdout
    assert len(brief.splitlines()) < 65
    assert "60 more non-zero, and 2,900 that are zero. Use --all" in brief
    assert "x[3000]" in run("solve", "-", "--all", input=LARGE).stdout


@pytest.mark.parametrize("options", [["--solver", "scip"], ["--solver", "highs"], ["--method", "rog"]])
def test_a_time_limit_gives_the_best_so_far(options):
    code, result = run_json("solve", "-", "--time-limit", "3", *options, input=hard_model())
    assert (code, result["status"], result["verified"], result["warnings"][0]["code"]) == (4, "limit", True, "W009")


@posix
@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_ctrl_c_gives_the_best_so_far_and_a_terminal_shows_progress(solver, tmp_path):
    (tmp_path / "m.ffl").write_text(hard_model())
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", tmp_path / "m.ffl", "--json", "--solver", solver, "--time-limit", "60"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"solving") < 10:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=30)[0])
    os.close(screen)
    assert (process.returncode, result["status"], result["interrupted"], result["verified"]) == (
        130,
        "limit",
        True,
        True,
    )


@posix
@pytest.mark.parametrize("arguments", [["solve", "-", "--json"], ["compile", "-", "-o", "-", "--format", "lp"]])
def test_a_closed_pipe_and_a_full_device(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open("/dev/full", "wb") as full:
        closed, filled = (
            subprocess.run([*COMMAND, *arguments], input=LARGE, text=True, stdout=out, stderr=subprocess.PIPE)
            for out in (writer, full)
        )
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (141, "")
    assert (filled.returncode, filled.stderr.startswith("error[E032]")) == (1, True)


@posix
@pytest.mark.parametrize(
    ("command", "name"), [("compile", "m.mps"), ("compile", "m.lp.gz"), ("solve", "m.csv"), ("solve", "m.xlsx")]
)
def test_an_existing_file_survives_a_full_disk(command, name, tmp_path):
    (tmp_path / name).write_text("earlier")
    done = run(
        command, "-", "-o", tmp_path / name, input=LARGE, preexec_fn=capped("RLIMIT_FSIZE", 2000), restore_signals=False
    )
    assert (done.returncode, "E032" in done.stderr) == (1, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "earlier")]


def test_an_existing_file_survives_a_model_without_a_solution(tmp_path):
    (tmp_path / "r.csv").write_text("earlier")
    assert [run("solve", "-", "-o", tmp_path / "r.csv", input=model).returncode for model in ("max x", "max")] == [3, 1]
    assert (tmp_path / "r.csv").read_text() == "earlier"


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "m.lp").write_text('param p from "p.csv" (-> v)\nmax x\ns.t.\nx <= p')
    (tmp_path / "p.csv").write_text("v\n3\n")
    for command, name in (("solve", "./p.csv"), ("compile", "m.lp")):
        done = run(command, "m.lp", "-o", name, cwd=tmp_path)
        assert (done.returncode, "is an input" in done.stderr) == (1, True)
    assert run_json("solve", "m.lp", cwd=tmp_path)[1]["criteria"] == [3]


def test_missing_files():
    code, result = run_json("solve", NASSERI.with_name("naseri-1.ffl"))
    assert (code, result["errors"][0]["hint"]) == (1, "did you mean nasseri-1.ffl?")
    assert "does not exist" in run("solve", NASSERI, "-o", "no/such/folder.json").stderr


@posix
@pytest.mark.parametrize(
    ("command", "model", "limit"),
    [
        ("check", "max " + "(" * 100_000 + "x" + ")" * 100_000, "nesting"),
        ("check", "max " + "- " * 100_000 + "x", "nesting"),
        ("compile", "set S = 1..10000000000\nmax x", "members"),
        ("solve", "set S = 1..100000\nvar x{S, S, S}\nmax 0", "variables"),
        ("solve", "set S = 1..100000\nvar x{i in S, j in S, k in S: i < j}\nmax 0", "variables"),
        ("check", "set S = 1..100000\nvar x\nmax sum{i in S} sum{j in S} x", "terms"),
        ("check", "set S = 1..100000\nparam p{S, S} = 1\nmax x", "terms"),
        ("check", "#" * 17_000_000, "model_size"),
    ],
    ids=lambda value: value[:12],
)
def test_past_a_limit_it_refuses_before_allocating(command, model, limit, tmp_path):
    output = ["-o", tmp_path / "m.lp"] if command == "compile" else []
    code, result = run_json(command, "-", *output, input=model, preexec_fn=capped("RLIMIT_AS", 1 << 30))
    assert (code, f"the {limit} limit" in result["errors"][0]["message"]) == (1, True)


def test_a_limit_can_be_changed():
    model = "max " + "2*(0 + " * 400 + "x" + ")/2" * 400 + "\ns.t.\nx <= 3"
    assert run_json("solve", "-", "--limit", "nesting=1000", input=model)[1]["criteria"] == [3]
    assert "variables limit of 10" in run("check", "-", "--limit", "variables=10", input=LARGE).stderr


def test_a_small_solve_imports_no_table_reader_or_second_solver():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", NASSERI], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "pyscipopt" in imported
    assert not imported & {"polars", "highspy", "rich", "matplotlib", "xlsxwriter", "python_calamine"}
