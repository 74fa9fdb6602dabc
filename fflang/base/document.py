"""The frame that all JSON results share."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from fflang.base.diagnostics import Diagnostic

SCHEMA = 1
RESULT_FORMATS = ("json", "csv", "xlsx", "html")
Document = dict[str, Any]
encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def envelope(
    status: str, warnings: Sequence[Diagnostic] = (), errors: Sequence[Diagnostic] = (), **keys: Any
) -> Document:
    """The keys that every command's JSON has, around its own."""
    listed = {"warnings": [w.to_dict() for w in warnings], "errors": [e.to_dict() for e in errors]}
    return {"schema": SCHEMA, "status": str(status), **keys, **listed}


def unsolved(status: str, errors: Sequence[Diagnostic] = (), **keys: Any) -> Document:
    """A result of `solve` that holds no solution."""
    empty: Document = {
        "method": None,
        "criteria": [],
        "objectives": {},
        "variables": {},
        "expressions": {},
        "constraints": {},
        "level": None,
        "verified": False,
        "proved": None,
    }
    return envelope(status, (), errors, **empty, **keys)


class Encoded(str):
    """Text that is already JSON."""


def to_json(document: Mapping[str, Any]) -> str:
    """One top-level key a line; Python's own indenting is several times slower on a large solution."""
    lines = (
        f"  {encode(key)}: {value if isinstance(value, Encoded) else encode(value)}" for key, value in document.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"
