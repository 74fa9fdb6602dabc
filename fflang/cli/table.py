"""Every command, as one row."""

from collections.abc import Sequence
from typing import NamedTuple

from fflang.cli.flags import (
    ALL,
    JSON,
    LIMIT,
    METHOD,
    MODEL,
    RESULT,
    SOLVER,
    STUDY,
    Flag,
    amount,
    flag,
    methods,
    switch,
    whole,
)


class Command(NamedTuple):
    """`run` is `module.function` under `fflang.cli`, imported only when it is used.

    That function takes the parsed arguments and a `Console`, and gives the exit code.
    """

    run: str
    job: str
    flags: Sequence[Flag]
    examples: Sequence[str]


COMMANDS = {
    "solve": Command(
        "commands.solve",
        "solve a model",
        [*MODEL, METHOD, *RESULT],
        ["plan.ffl", "plan.ffl --set budget=120 --json", "plan.ffl --time-limit 60 -o plan.xlsx"],
    ),
    "compile": Command(
        "commands.compile_",
        "write the crisp program as MPS or LP",
        [
            flag("-o --output", ".mps or .lp, also with .gz; - for standard output", "FILE", required=True),
            flag("--format", "the format, where the file's name does not give it", choices=["mps", "lp"]),
            flag("--stage", "solve and pin the earlier stages, and write stage K", "K", type=int, default=1),
            switch("--objsense", "in MPS, state a maximum in place of negating it"),
            *(*MODEL, METHOD, *SOLVER),
        ],
        ["plan.ffl -o plan.mps", "plan.ffl -o - --format lp --stage 2"],
    ),
    "import": Command(
        "importing.import_",
        "turn an MPS or LP file into a model",
        [
            flag("file", "an MPS or LP file, also with .gz", "FILE"),
            flag("-o --output", "the .ffl file to write; standard output if absent", "MODEL"),
            flag("--costs", "make the objective's coefficients fuzzy by a share, such as 10%% or 0.1", "P"),
            flag("--rhs", "likewise the right sides of inequalities", "P"),
            flag("--coefficients", "likewise the coefficients of inequalities, other than 1 and -1", "P"),
            flag("--sense", "the direction, where the file lacks it", choices=["min", "max"]),
            *(LIMIT, JSON),
        ],
        ["plan.mps -o plan.ffl", "plan.lp.gz -o plan.ffl --costs 10% --rhs 5%"],
    ),
    "check": Command(
        "commands.check",
        "list all errors and warnings, without solving",
        [*MODEL, METHOD],
        ["plan.ffl", "plan.ffl --method glr"],
    ),
    "explain": Command(
        "commands.explain",
        "show what was inferred, and the crisp program",
        [switch("--latex", "print the model and its crisp program in LaTeX"), *MODEL, METHOD],
        ["plan.ffl", "plan.ffl --latex"],
    ),
    "verify": Command(
        "commands.verify",
        "test a claimed solution, or read an outside solver's",
        [
            *MODEL,
            flag("solution", "fflang's JSON or CSV, typed lines, a solver's file, or -", "SOLUTION"),
            flag("--tolerance", "each figure may be off by T, or by that share if above 1", "T", type=amount),
            *(METHOD, *SOLVER, ALL),
        ],
        ["plan.ffl plan.sol", "plan.ffl paper.txt --tolerance 0.01"],
    ),
    "compare": Command(
        "studies.compare",
        "solve by several methods, side by side",
        [methods("all"), *MODEL, *STUDY],
        ["plan.ffl", "plan.ffl --method ranking --method glr -o both.html"],
    ),
    "sweep": Command(
        "studies.sweep",
        "solve again over parameters, or over level",
        [
            flag(
                "--over",
                "a scalar parameter or level, with START:STOP:STEP, a list or a set; repeat it for a grid",
                "NAME=RANGE",
                required=True,
                action="append",
            ),
            *(*MODEL, METHOD, *STUDY),
        ],
        [
            "plan.ffl --over level=0:1:0.25",
            "plan.ffl --over cap=10,20,50 --csv",
            "dea.ffl --over unit=UNITS --over h=0,1",
        ],
    ),
    "pareto": Command(
        "studies.pareto",
        "find what the objectives trade against each other",
        [
            flag("--points", "sample N values of each objective but the first", "N", type=whole(2)),
            *MODEL,
            METHOD,
            *STUDY,
        ],
        ["plan.ffl", "plan.ffl --points 10 -o front.html"],
    ),
    "bounds": Command(
        "studies.bounds",
        "find how good or bad the optimum can be",
        [flag("--levels", "START:STOP:STEP or a list; 0:1:0.1 if absent", "RANGE"), *MODEL, METHOD, *STUDY],
        ["plan.ffl", "plan.ffl --levels 0,0.5,1 --objective cost -o optimum.html"],
    ),
    "simulate": Command(
        "studies.simulate",
        "try each method's plan on the same drawn data",
        [
            methods("the model's own"),
            flag("--draws", "how many; 10000 if absent", "N", type=whole(1)),
            flag("--seed", "for other draws; 0 if absent", "S", type=whole(0)),
            flag("--draw", "in proportion to membership, or evenly on the support", choices=["membership", "uniform"]),
            *MODEL,
            *STUDY,
        ],
        ["plan.ffl", "plan.ffl --method ranking --method 'ranking(compare = necessity(0.9))' -o plans.html"],
    ),
    "lsp": Command(
        "lsp.serve",
        "run the language server for editors, on standard input and output",
        [switch("--stdio", "changes nothing; some editors pass it")],
        [""],
    ),
}
