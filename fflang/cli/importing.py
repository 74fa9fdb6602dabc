"""The command that turns an MPS or LP file into a model."""

from argparse import Namespace

import fflang
from fflang.base.document import envelope, to_json
from fflang.cli.console import Console
from fflang.cli.exits import SUCCESS


def import_(arguments: Namespace, console: Console) -> int:
    options = {name: getattr(arguments, name) for name in ("costs", "rhs", "coefficients", "sense")}
    imported = fflang.import_model(arguments.file, limits=dict(arguments.limit), **options)
    output = None if arguments.output == "-" else arguments.output
    if output is not None:
        imported.write(output)
    if arguments.json:
        facts = {name: getattr(imported, name) for name in ("variables", "constraints", "parameters")}
        text = None if output else imported.text
        console.result(to_json(envelope("ok", imported.warnings, output=output, **facts, text=text)))
        return SUCCESS
    sizes = f"{imported.variables:,} variable(s), {imported.constraints:,} constraint(s)"
    console.result(f"wrote {output}: {sizes}" if output else imported.text)
    console.tell(imported.warnings)
    return SUCCESS
