"""Helpers that several test files share."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fflang

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "fflang"]


def seeds(count):
    """FFLANG_SEEDS=10 runs ten times as many random cases."""
    return range(count * int(os.environ.get("FFLANG_SEEDS", "1")))


def solve(text, method=None, data=None, **options):
    return fflang.loads(text, data).solve(method, **options)


def errors_of(text, data=None, **options):
    with pytest.raises(fflang.ModelError) as raised:
        fflang.loads(text, data, **options).solve()
    return raised.value.diagnostics


def codes(diagnostics):
    return [found.code for found in diagnostics]


def said(diagnostic):
    return f"{diagnostic.message} {diagnostic.hint}"


def run(*arguments, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=120, **options
    )
    assert "Traceback" not in done.stderr
    assert "E038" not in done.stderr + done.stdout
    return done


def run_json(*arguments, **options):
    done = run(*arguments, "--json", **options)
    return done.returncode, json.loads(done.stdout)


def require(program):
    """The path of an outside program. CI installs them all, so there a missing one fails the test."""
    if path := shutil.which(program):
        return path
    if os.environ.get("FFLANG_REQUIRE_TOOLS"):
        pytest.fail(f"{program} is not installed")
    return pytest.skip(f"{program} is not installed")


def value_of(expression, prelude="", method=None):
    """The four points of a constant expression."""
    found = solve(f"{prelude}\nlet answer = {expression}", method).to_dict()
    return tuple(found["expressions"]["answer"]["points"])
