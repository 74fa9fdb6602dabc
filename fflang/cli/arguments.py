"""Reads the command line, by the table of commands."""

import argparse
import sys

from fflang.cli.table import COMMANDS
from fflang.version import __version__

_EXAMPLES = """examples:
  fflang solve plan.ffl
  fflang solve plan.ffl --method 'ranking(rank = mean)' -o report.html
  fflang compile plan.ffl -o plan.mps

exit codes: 0 success; 1 bad input; 2 bad usage; 3 infeasible, unbounded or a violation;
4 stopped at a limit; 130 interrupted"""


def parse_arguments(words: list[str] | None) -> argparse.Namespace:
    layout = argparse.RawDescriptionHelpFormatter
    description = "A modelling language and compiler for fuzzy linear programs."
    parser = argparse.ArgumentParser("fflang", description=description, epilog=_EXAMPLES, formatter_class=layout)
    parser.add_argument("--version", action="version", version=f"fflang {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = sys.argv[1:] if words is None else words
    chosen = {name: COMMANDS[name] for name in words[:1] if name in COMMANDS}  # setting up the others takes time
    for name, (_, job, flags, examples) in (chosen or COMMANDS).items():
        epilog = "examples:" + "".join(f"\n  fflang {name} {example}".rstrip() for example in examples)
        command = commands.add_parser(
            name,
            help=job,
            description=f"{job[0].upper()}{job[1:]}.",
            epilog=epilog,
            formatter_class=layout,
            allow_abbrev=False,
        )
        for names, options in flags:
            command.add_argument(*names, **options)
    arguments = parser.parse_args(words, argparse.Namespace(output=None, method=None, json=False))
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
