"""Starts the language server, with standard input and output kept for the protocol alone."""

import os
import signal
from argparse import Namespace
from importlib.util import find_spec

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.cli.console import Console
from fflang.cli.exits import BAD_INPUT, SUCCESS


def serve(_: Namespace, console: Console) -> int:
    if find_spec("pygls") is None:
        hint = 'install fflang with its extra: pip install ".[lsp]" in a clone, or pip install "fflang[lsp] @ git+URL"'
        raise error(Code.BAD_REQUEST, None, "the language server needs pygls", hint)
    console.end_progress()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # pygls would first wait for one more line of input
    with open(os.devnull, "rb") as nothing:
        requests = os.fdopen(os.dup(0), "rb")
        os.dup2(nothing.fileno(), 0)
    from fflang.lsp import server

    return SUCCESS if server.serve(requests, console.results) else BAD_INPUT
