"""Lists all that users can rely on. Run under a release, it stores that list and some results in a new folder here.

python tests/released/snapshot.py
"""

import contextlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import fflang

HERE = Path(__file__).parent
COMMANDS = {
    "solve": [["plan.ffl"], ["goals.ffl"], ["infeasible.ffl"], ["unbounded.ffl"], ["missing.ffl"]],
    "check": [["plan.ffl"]],
    "explain": [["plan.ffl"], ["goals.ffl"]],
    "compile": [["plan.ffl", "-o", "{scratch}/plan.mps"]],
    "verify": [["plan.ffl", "claim.txt"]],
    "compare": [["plan.ffl", "--method", "ranking", "--method", "lexicographic"]],
    "sweep": [["plan.ffl", "--over", "budget=10:20:10"]],
}


def output_of(*words):
    command = [sys.executable, "-m", "fflang", *words]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=HERE, timeout=120, check=False)


def key_paths(value, path):
    """Each JSON value's path with its type. A list's items share one path."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in key_paths(inner, f"{path}.{key}")} | {path}
    if isinstance(value, list):
        return {found for inner in value for found in key_paths(inner, f"{path}[]")} | {path}
    kind = {str: "text", bool: "truth", int: "number", float: "number"}.get(type(value))
    return {path, f"{path}: {kind}"} if kind else {path}


def command_surface(command, scratch):
    """The flags, their choices, the exit codes and the JSON keys."""
    text = output_of(command, "--help").stdout
    found = {f"flag {flag}" for flag in re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text.partition("examples:")[0])}
    for flag, choices in re.findall(r"(--[a-z-]+) \{([\w,]+)\}", text):
        found |= {f"flag {flag} {choice}" for choice in choices.split(",")}
    for words in COMMANDS[command]:
        done = output_of(command, *(word.format(scratch=scratch) for word in words), "--json")
        found |= {f"{words[0]} exits with {done.returncode}", *key_paths(json.loads(done.stdout), words[0])}
    return found


def arguments_of(function, name):
    found = set()
    for at, part in enumerate(inspect.signature(function).parameters.values()):
        if part.kind not in (part.KEYWORD_ONLY, part.VAR_KEYWORD):
            found.add(f"{name}({part.name} at {at})")
        if part.kind in (part.POSITIONAL_OR_KEYWORD, part.KEYWORD_ONLY):
            found.add(f"{name}({part.name}=)")
        if part.default is not part.empty:
            found.add(f"{name}({part.name} is optional)")
    return found


def library_surface():
    """The public names, and those of each object that they give."""
    model = fflang.load(HERE / "plan.ffl")
    solution, verdict = model.solve(), model.verify(HERE / "claim.txt")
    comparison, sweep = model.compare(["ranking"]), model.sweep("budget", [10])
    objects = {
        "model": model,
        "solution": solution,
        "indexed": solution["ship"],
        "number": fflang.FuzzyNumber(1, 2, 3),
        "compiled": model.compile(),
        "explanation": model.explain(),
        "verdict": verdict,
        "violation": verdict.violations[0],
        "comparison": comparison,
        "entry": next(iter(comparison)),
        "sweep": sweep,
        "step": next(iter(sweep)),
        "diagnostic": verdict.warnings[0],
    }
    found = {f"fflang.{name}" for name in fflang.__all__}
    found |= arguments_of(fflang.load, "load") | arguments_of(fflang.loads, "loads")
    for label, value in objects.items():
        for name in (name for name in dir(value) if not name.startswith("_")):
            found.add(f"{label}.{name}")
            with contextlib.suppress(fflang.ModelError):
                if inspect.ismethod(member := getattr(value, name)):
                    found |= arguments_of(member, f"{label}.{name}")
    return found


if __name__ == "__main__":
    from tempfile import TemporaryDirectory

    (folder := HERE / fflang.__version__).mkdir()
    with TemporaryDirectory() as scratch:
        surface = {"library": library_surface()} | {name: command_surface(name, scratch) for name in COMMANDS}
    (folder / "surface.json").write_text(json.dumps({key: sorted(found) for key, found in surface.items()}, indent=0))
    for stem in ("plan", "goals"):
        for ending in ("json", "csv", "xlsx"):
            fflang.load(HERE / f"{stem}.ffl").solve().write(folder / f"{stem}.{ending}")
