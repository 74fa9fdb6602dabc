"""The README's and the manual's examples run, and their links and lists are true."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT, run

import fflang
from fflang.base.limits import Limits
from fflang.fuzzy.comparisons import COMPARISONS
from fflang.fuzzy.functions import FUNCTIONS, Role
from fflang.fuzzy.measures import MEASURES
from fflang.fuzzy.shapes import FAMILIES
from fflang.methods.presets import PRESETS, option_forms

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
BLOCK = re.compile(r"^```(ffl|python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page, text in PAGES.items() if BLOCK.search(text)], ids=lambda page: page.name
)
def test_examples(page, tmp_path):
    """A model that starts with `# NAME.ffl` is saved there. Lines shown after a command must be printed.

    A command must succeed, unless `echo $?` shows another exit code.
    """
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    for language, code in BLOCK.findall(PAGES[page]):
        if language == "ffl":
            named = re.match(r"# (\S+\.ffl)\n", code)
            (path := tmp_path / (named[1] if named else "model.ffl")).write_text(code, encoding="utf-8")
            assert fflang.load(path).solve().verified == ("infeasible" not in code), code
        elif language == "python":
            (tmp_path / "example.py").write_text(code, encoding="utf-8")
            subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)
        else:
            for session in code.split("$ fflang ")[1:]:
                printed, _, exit_code = session.partition("$ echo $?\n")
                command, *shown = printed.splitlines()
                done = run(*shlex.split(command), cwd=tmp_path)
                assert done.returncode == int(exit_code or 0), (command, done.stderr)
                assert [line for line in shown if squeezed(line) not in squeezed(done.stdout)] == [], done.stdout


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace("`", "").replace(" ", "-") for heading in headings]


def test_the_manual_covers_every_table():
    methods, errors = PAGES[ROOT / "docs" / "methods.md"], PAGES[ROOT / "docs" / "errors.md"]
    assert [
        name for name in (*MEASURES, *FAMILIES, *COMPARISONS, *option_forms(), *PRESETS) if f"`{name}" not in methods
    ] == []
    assert all(f"| `{name}` | {most:,} |" in errors for name, most in Limits()._asdict().items())
    assert all(f"docs/{page.name}" in PAGES[ROOT / "README.md"] for page in PAGES if page.name != "README.md")


def test_the_page_of_functions_is_their_table():
    page = PAGES[ROOT / "docs" / "functions.md"]
    rows = [f"| `{f.form}` | {f.summary} |" for f in FUNCTIONS.values() if f.role is not Role.MEASURE]
    assert sorted(re.findall(r"^\| `.*", page, re.MULTILINE)) == sorted(rows)
    measures = [f.form for f in FUNCTIONS.values() if f.role is Role.MEASURE]
    assert re.findall(r"`(\w+\(e\b[^`]*)`", squeezed(page)) == measures


def test_the_editor_grammar_knows_every_word():
    rules = json.loads((ROOT / "grammar" / "fflang.tmLanguage.json").read_text(encoding="utf-8"))["patterns"]
    keywords = re.findall(r'"(\w+)"i', (ROOT / "grammar" / "fflang.lark").read_text(encoding="utf-8"))
    for word in {*keywords, *MEASURES, *FAMILIES, *COMPARISONS, "maximise", "subject to"}:
        assert any(re.match(rule["match"], f"{word} x") for rule in rules), word
    for word in FUNCTIONS:
        assert any(re.match(rule["match"], f"{word}(x)") for rule in rules), word
