"""The commands, their flags and their help."""

import argparse
import math

from fflang.version import __version__

_EXAMPLES = """examples:
  fflang solve plan.ffl
  fflang solve plan.ffl --method 'ranking(rank = mean)' -o report.html
  fflang compile plan.ffl -o plan.mps

exit codes: 0 success; 1 bad input; 2 bad usage; 3 infeasible, unbounded or a violation;
4 stopped at a limit; 130 interrupted"""
_COMMANDS = {
    "solve": ("solve a model", "plan.ffl", "plan.ffl --set budget=120 --json", "plan.ffl --time-limit 60 -o plan.xlsx"),
    "compile": ("write the crisp program as MPS or LP", "plan.ffl -o plan.mps", "plan.ffl -o - --format lp --stage 2"),
    "check": ("list all errors and warnings, without solving", "plan.ffl", "plan.ffl --method glr"),
    "explain": ("show what was inferred, and the crisp program", "plan.ffl", "plan.ffl --latex"),
    "verify": (
        "test a claimed solution, or read an outside solver's",
        "plan.ffl plan.sol",
        "plan.ffl paper.txt --tolerance 0.01",
    ),
    "compare": (
        "solve by several methods, side by side",
        "plan.ffl",
        "plan.ffl --method ranking --method glr -o both.html",
    ),
    "sweep": (
        "solve again over a parameter, or over level",
        "plan.ffl --over level=0:1:0.25",
        "plan.ffl --over alpha=0.5:1:0.1 --csv",
    ),
}


def _amount(text: str) -> float:
    try:
        if 0 <= (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value


def _limit(text: str) -> tuple[str, int]:
    name, value = _assignment(text)
    return name, int(_amount(value))


def _add_flags(name: str, command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("model", metavar="MODEL", help="a .ffl file, or - for standard input")
    if name == "verify":
        add("solution", metavar="SOLUTION", help="fflang's JSON or CSV, typed lines, a solver's file, or -")
        add("--tolerance", type=_amount, metavar="T", help="each figure may be off by T, or by that share if above 1")
    if name == "sweep":
        add("--over", required=True, metavar="NAME=START:STOP:STEP", help="a scalar parameter, or level")
        add("--csv", action="store_true", help="print CSV")
    if name == "compile":
        add("-o", "--output", required=True, metavar="FILE", help=".mps or .lp, also with .gz; - for standard output")
        add("--format", choices=["mps", "lp"], help="the format, where the file's name does not give it")
        add("--stage", type=int, default=1, metavar="K", help="solve and pin the earlier stages, and write stage K")
        add("--objsense", action="store_true", help="in MPS, state a maximum in place of negating it")
    if name == "explain":
        add("--latex", action="store_true", help="print the model and its crisp program in LaTeX")
    if name == "compare":
        add("--method", dest="methods", action="append", metavar="TEXT", help="a method to include; all if absent")
    else:
        add("--method", metavar="TEXT", help="the text that would follow method; it replaces the model's")
    add(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a parameter or set a value",
    )
    add("--json", action="store_true", help="print one JSON object, also on bad input")
    if name in ("solve", "compare", "sweep"):
        add("-o", "--output", metavar="FILE", help="also write .json, .csv, .xlsx or .html")
        add("--gap", type=_amount, metavar="G", help="stop within this relative gap, such as 0.01")
    if name not in ("check", "explain"):
        add(
            "--time-limit",
            type=_amount,
            metavar="S",
            help="seconds for " + ("each solve" if name in ("compare", "sweep") else "solving"),
        )
        add(
            "--solver",
            choices=["auto", "scip", "highs"],
            default="auto",
            help="auto takes HiGHS for large LPs, else SCIP",
        )
    if name in ("solve", "verify", "compare", "sweep"):
        add("--all", action="store_true", help="print every variable of a large model")
    add(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=N",
        help="change a size limit, such as terms=1e8",
    )


def parse_arguments(words: list[str] | None) -> argparse.Namespace:
    layout = argparse.RawDescriptionHelpFormatter
    description = "A modelling language and compiler for fuzzy linear programs."
    parser = argparse.ArgumentParser("fflang", description=description, epilog=_EXAMPLES, formatter_class=layout)
    parser.add_argument("--version", action="version", version=f"fflang {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (job, *examples) in _COMMANDS.items():
        epilog = "examples:" + "".join(f"\n  fflang {name} {example}" for example in examples)
        command = commands.add_parser(
            name,
            help=job,
            description=f"{job[0].upper()}{job[1:]}.",
            epilog=epilog,
            formatter_class=layout,
            allow_abbrev=False,
        )
        _add_flags(name, command)
    arguments = parser.parse_args(words, argparse.Namespace(output=None, method=None))
    if arguments.output in ("/dev/stdout", "/dev/fd/1"):  # the console keeps that descriptor from the solvers
        arguments.output = "-"
    complain = commands.choices[arguments.command].error
    if arguments.command == "compile" and arguments.output == "-" and (arguments.json or not arguments.format):
        complain("-o - needs --format mps or --format lp, and cannot go with --json")
    if arguments.command == "verify" and arguments.model == arguments.solution == "-":
        complain("only one of MODEL and SOLUTION can be standard input")
    if arguments.json and (getattr(arguments, "csv", False)):
        complain("choose one of --json and --csv")
    return arguments
