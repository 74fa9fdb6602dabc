"""What all studies share: jobs and executors, failures, Ctrl-C, and the files that they write."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from support import COMMAND, EXAMPLES, codes, run, run_json

import fflang
from fflang.studies.effort import Effort
from fflang.studies.runner import Failed, Runner

ENERGY = EXAMPLES / "energy" / "energy.ffl"
# Large enough for warm starts, and with ties everywhere.
TIED = """param more = 0
    set I = 1..10; set J = 1..100
    var x{I, J}: crisp
    min near: sum{i in I, j in J} (if i + j > 50 then (1,2,3) else 3) * x[i,j]
    min far: sum{i in I, j in J} (if i > 5 then i else 20 - i) * (if i + j > 50 then 3 else 1) * x[i,j]
    s.t.
    out{i in I}: sum{j in J} x[i,j] <= 150 + more*i
    into{j in J}: sum{i in I} x[i,j] >= (8, 10, 11) + more"""
STUDIES = {
    "compare": lambda model, **how: model.compare(["ranking", "lexicographic"], **how),
    "sweep": lambda model, **how: model.sweep("level=0,1", **how),
    "bounds": lambda model, **how: model.bounds([0, 1], **how),
    "pareto": lambda model, **how: model.pareto(**how),
    "simulate": lambda model, **how: model.simulate(["ranking", "lexicographic"], draws=200, **how),
}


def energy(study):
    return fflang.load(ENERGY, objective=None if study == "pareto" else "cost")


def test_results_do_not_depend_on_who_runs_the_steps():
    one, both = fflang.loads(TIED, objective="near"), fflang.loads(TIED)
    with ThreadPoolExecutor(3) as pool:
        assert one.sweep("more=0:11:1").to_json() == one.sweep("more=0:11:1", jobs=2).to_json()
        assert both.pareto(13).to_json() == both.pareto(13, executor=pool).to_json()


def test_a_warm_sweep_gives_what_separate_solves_do():
    for step in fflang.loads(TIED, objective="near").sweep("more", [0, 5, -3, 2]):
        alone = fflang.loads(TIED, {"more": step.value}, objective="near").solve()
        assert (step.solution.criteria, step.solution.proved) == (pytest.approx(alone.criteria), True)


def test_dask_runs_a_study():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        for name, study in STUDIES.items():
            assert study(energy(name), executor=client.get_executor()).to_json() == study(energy(name)).to_json()


def fragile(number, lane):
    if number == 1:
        raise ZeroDivisionError("on purpose")
    if number == 2:
        os._exit(1)
    return number


def test_a_step_that_raises_or_kills_its_worker_loses_no_other():
    with Runner(Effort(None, None, "auto"), jobs=2) as runner:
        done = runner.run(fragile, range(5), str)
    assert [codes(found.errors) if isinstance(found, Failed) else found for found in done.values()] == [
        0,
        ["E038"],
        ["E035"],
        3,
        4,
    ]


@pytest.mark.parametrize("name", STUDIES)
def test_ctrl_c_keeps_the_finished_steps(name):
    calls = []

    def progress(activity):
        calls.append(activity)
        if len([call for call in calls if "building" not in call]) == 2:
            raise KeyboardInterrupt

    with pytest.raises(fflang.Interrupted) as stopped:
        STUDIES[name](energy(name), progress=progress)
    result = stopped.value.result
    assert (len(result), result.to_dict()["interrupted"], result.to_dict()["status"]) == (1, True, "limit")
    assert "interrupted" in result.to_html()


@pytest.mark.skipif(sys.platform != "linux", reason="uses a terminal and Linux's signals")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_at_a_terminal_writes_what_is_done_and_leaves_no_process(jobs, tmp_path):
    weights = [[(7919 * i * i + 104729 * i * j * j + 31 * j) % 97 for j in range(1, 51)] for i in range(1, 7)]
    (tmp_path / "m.ffl").write_text(f"""param goal; param a{{1..6, 1..50}} = {weights}
        var x{{1..50}}: binary; var over{{1..6}}, under{{1..6}}: crisp
        min sum{{i in 1..6}} (over[i] + under[i])
        s.t. c{{i in 1..6}}: sum{{j in 1..50}} a[i, j]*x[j] + under[i] - over[i] = goal""")
    screen, terminal = os.openpty()
    command = [*COMMAND, "sweep", "m.ffl", "--over", "goal=0,-1,1200,1201", "--jobs", jobs, "--json", "-o", "r.csv"]
    settings = {"cwd": tmp_path, "env": os.environ | {"TERM": "xterm"}, "start_new_session": True}
    with subprocess.Popen(
        [*command, "--time-limit", "60"], stdout=subprocess.PIPE, stderr=terminal, **settings
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"step 3 of 4") < 3:
            shown += os.read(screen, 1000)
        os.killpg(process.pid, signal.SIGINT)
        result = json.loads(process.communicate(timeout=30)[0])
    with pytest.raises(OSError):  # the terminal closes when the last process that holds it has ended
        while True:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert (process.returncode, [step["value"] for step in result["steps"]]) == (130, [0, -1])
    assert len((tmp_path / "r.csv").read_text().splitlines()) == 3
    assert b"Traceback" not in shown and b"leaked" not in shown


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_has_every_form(name, tmp_path):
    result = STUDIES[name](energy(name))
    for ending in ("json", "csv", "xlsx", "html"):
        result.write(tmp_path / f"r.{ending}")
    assert json.loads((tmp_path / "r.json").read_text())["status"] == "ok"
    rows = len((tmp_path / "r.csv").read_text().splitlines())
    assert rows == openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[0].max_row == len(result.to_pandas()) + 1 > 2
    assert "<svg" in (tmp_path / "r.html").read_text(encoding="utf-8") and "<svg" in result._repr_html_()
    assert "verified" in str(result)


@pytest.mark.parametrize("how", [{"jobs": 0}, {"jobs": 1.5}, {"executor": 4}, {"time_limit": -1}])
def test_bad_requests(how):
    with pytest.raises(fflang.ModelError, match="E033"):
        energy("sweep").sweep("level=0,1", **how)


@pytest.mark.parametrize("command", ["pareto", "compare", "bounds", "simulate"])
def test_exit_codes(command):
    model = "max x\n" + ("min y\n" if command == "pareto" else "") + "s.t.\nx - y <= 1\nx <= {}"
    assert [run(command, "-", input=model.format(limit)).returncode for limit in (5, -5)] == [0, 3]
    assert (
        run_json(command, ENERGY, "--time-limit", "0", *([] if command == "pareto" else ["--objective", "cost"]))[0]
        == 4
    )


def test_a_solver_that_is_kept_between_steps_gives_what_separate_solves_do():
    text = TIED.replace("1..100", "1..200").replace("150 + more*i", "300 + more")
    model = fflang.loads(text, objective="near")
    steps = model.sweep("more", [0, 2, 30, 1, -20, 3], solver="highs", time_limit=60)
    assert [step.status for step in steps].count("infeasible") == 1
    for step in steps:
        alone = model.with_data(more=step.value).solve()
        assert (step.solution.criteria, step.solution.proved) == (pytest.approx(alone.criteria), True)


@pytest.mark.parametrize("study", ["bounds", "pareto"])
@pytest.mark.parametrize(
    ("method", "words"),
    [("rankng", "not a method"), ("ranking(levle = 0)", "levle"), ("compromise(gamma = 7)", "gamma")],
)
def test_a_study_that_takes_only_some_options_still_checks_the_whole_method(study, method, words):
    model = fflang.loads("max x\n" + ("min x\n" if study == "pareto" else "") + "s.t.\nx <= 1")
    with pytest.raises(fflang.ModelError, match=words):
        getattr(model, study)(method=method)


@pytest.mark.parametrize("methods", [3, [3], [None]])
def test_methods_are_texts(methods):
    with pytest.raises(fflang.ModelError, match="not a method"):
        fflang.loads("min x").compare(methods)


def test_more_jobs_than_could_ever_be_used():
    assert len(fflang.loads("min x").sweep("level=0,1", jobs=10**12)) == 2
