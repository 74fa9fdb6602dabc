"""The server's life, its columns and its diagnostics."""

import os
import subprocess
import sys

import pytest
from lsp_client import Client
from support import EXAMPLES

import fflang

SUPPLY = """set P from "supply.csv" (plant)
param supply{P} from "supply.csv" (plant -> amount)
var x{P}
max sum{p in P} x[p]
subject to
  c{p in P}: x[p] <= sup|ply[p]
"""


def coded(*codes):
    return lambda found: [problem["code"] for problem in found] == list(codes)


@pytest.mark.parametrize("encoding", [None, "utf-8", "utf-32"])
def test_columns(encoding):
    lines = ['\ufeffparam s = "😀"; var x̃₁, 𝑦', "# a\u2028# b\x85# c \x0c", "max\tx1 + y", "s.t."]
    lines += ['\t(if s = "😀é" then 2 else 1)*x̃₁ + |𝑦 ≤ oops']
    with Client(encoding) as client:
        assert client.offered["positionEncoding"] == (encoding or "utf-16")
        for ending in ("\n", "\r\n", "\r"):
            client.open(ending.join(lines))
            assert client.covered(client.diagnostics(coded("E007"))[0]["range"]) == "oops"
            found = client.at_cursor("references", context={"includeDeclaration": True})
            assert [client.covered(place["range"]) for place in found] == ["𝑦", "y", "𝑦"]
            assert client.renamed("z") == client.text.replace("𝑦", "z").replace("+ y", "+ z")


def test_errors_come_and_go_while_typing(client):
    client.open("var x\nmax (3,2,1)*x + \nsubject to\n  x <= (1, 2\n  y <= 4\n")
    found = client.diagnostics(lambda found: len(found) == 3)
    assert [problem["range"]["start"]["line"] for problem in found] == [1, 3, 4]
    (unordered,) = client.edit("var x\nmax (3,2,1)*x\nsubject to\n  x <= 4\n").diagnostics(coded("E012"))
    assert client.covered(unordered["range"]) == "(3,2,1)"
    assert "hint: " in unordered["message"]
    assert client.edit("var x\nmax (1,2,3)*x\nsubject to\n  x <= 4\n").diagnostics(coded()) == []


def test_it_warns_as_check_does(client):
    text = "method componentwise(epsilon = 0.1)\nmax z: x²\nsubject to\n  x2 + z <= 4\n"
    wanted = sorted((warning.code, warning.line - 1) for warning in fflang.loads(text).check())
    found = client.open(text).diagnostics(lambda found: len(found) == len(wanted) > 2)
    assert sorted((problem["code"], problem["range"]["start"]["line"]) for problem in found) == wanted
    assert {problem["severity"] for problem in found} == {2}


def test_data_left_to_the_caller_is_no_error(client):
    (note,) = client.open("param cap\nmax x\nsubject to x <= cap").diagnostics()
    assert (note["code"], note["severity"]) == ("E027", 3)


def test_a_table_is_watched(client, tmp_path):
    (folder := tmp_path / "Köln plan").mkdir()
    table = folder / "supply.csv"
    client.open(SUPPLY, folder / "plan.ffl").diagnostics(lambda found: found and found[0]["code"] == "E001")
    table.write_text("plant,amount\na,1\nb,many\n")
    (bad,) = client.diagnostics(coded("E026"))
    assert client.covered(bad["range"]) == '"supply.csv"'
    assert bad["message"].startswith("supply.csv, line 3: ")
    place = bad["relatedInformation"][0]["location"]
    assert (place["uri"], place["range"]["start"]["line"]) == (table.as_uri(), 2)
    table.write_text("plant,amount\na,1\nb,25\n")
    client.diagnostics(coded())
    assert "supply[b] = 25" in client.hover()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_it_answers_while_a_table_is_still_being_read(client, tmp_path):
    os.mkfifo(tmp_path / "supply.csv")
    client.open(SUPPLY + "  oops <= 1\n", tmp_path / "plan.ffl")
    with (tmp_path / "supply.csv").open("w"):  # the server has now begun to read, and cannot end
        assert client.covered(client.diagnostics(coded("E007"))[0]["range"]) == "oops"
        assert client.at_cursor("definition")["range"]["start"] == {"line": 1, "character": 6}
        assert "param supply{P}" in client.hover()
        assert "supply" in client.offers()
        client.edit("max (3,2,1)*x").diagnostics(coded("E012"))


def test_every_beginning_of_a_model_gets_answers(client):
    path = EXAMPLES / "production" / "production.ffl"
    text = path.read_text(encoding="utf-8")
    client.open("", path)
    for end in range(text.index("param"), len(text), 13):
        client.edit(text[:end] + "|")
        client.at_cursor("completion")
        client.at_cursor("definition")
        assert isinstance(client.ask("textDocument/documentSymbol", textDocument={"uri": client.uri}), list)
    assert client.edit(text).diagnostics(coded()) == []


def test_stray_output_and_files_beside_the_model_do_no_harm(tmp_path):
    (tmp_path / "start").mkdir()
    (tmp_path / "start" / "noisy.py").write_text(
        "import os\n"
        "import fflang.analysis.names as names\n"
        "from fflang.cli.main import run\n"
        "check = names.check_names\n"
        "names.check_names = lambda *given: (os.write(1, b'noise'), print('noise', flush=True), check(*given))[2]\n"
        "if __name__ == '__main__':\n    run()\n"
    )
    (tmp_path / "pickle.py").write_text("raise SystemExit('a file of the user was imported')")
    with Client(command=[sys.executable, tmp_path / "start" / "noisy.py"], cwd=tmp_path) as client:
        assert client.open("max (3,2,1)*x").diagnostics()[0]["code"] == "E012"


@pytest.mark.parametrize("is_polite", [True, False])
def test_exit(is_polite):
    with Client(stderr=subprocess.PIPE) as client:
        client.open("max (3,2,1)*x").diagnostics()
        if is_polite:
            client.ask("shutdown")
        client.tell("exit")
        assert client.process.wait(60) == (0 if is_polite else 1)
        assert client.process.stderr.read() == b""  # which also waits for the second process to end


def test_without_the_extra():
    code = "import sys; sys.modules['pygls'] = None; from fflang.cli.main import run; run()"
    done = subprocess.run([sys.executable, "-c", code, "lsp"], capture_output=True, text=True, input="")
    assert (done.returncode, done.stdout) == (1, "")
    assert 'pip install ".[lsp]"' in done.stderr
    assert "git+URL" in done.stderr
