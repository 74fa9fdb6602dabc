"""fflang: a modelling language and compiler for fuzzy linear programs.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from fflang.version import __version__

if _TYPE_CHECKING:
    from fflang.base.diagnostics import Diagnostic, ModelError
    from fflang.fuzzy.number import FuzzyNumber
    from fflang.importing.imported import import_model
    from fflang.model import Model, load, loads
    from fflang.results.solution import Interrupted, Solution

__all__ = [
    "Diagnostic",
    "FuzzyNumber",
    "Interrupted",
    "Model",
    "ModelError",
    "Solution",
    "__version__",
    "import_model",
    "load",
    "loads",
]

# Loaded on first use, so that `fflang --help` is instant and a Ctrl-C during start-up is caught.
_HOMES = {
    "Diagnostic": "base.diagnostics",
    "ModelError": "base.diagnostics",
    "FuzzyNumber": "fuzzy.number",
    "Interrupted": "results.solution",
    "Solution": "results.solution",
    "Model": "model",
    "import_model": "importing.imported",
    "load": "model",
    "loads": "model",
    "load_ipython_extension": "notebook",  # for `%load_ext fflang`
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'fflang' has no attribute {name!r}")
        return getattr(_import_module(f"fflang.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
