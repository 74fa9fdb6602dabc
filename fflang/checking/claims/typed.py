"""Reads a solution typed from a paper: lines such as `x1 = (25.5, 31.94, 26.35)`."""

import re
import unicodedata
from collections.abc import Collection

from fflang.base.diagnostics import Place, shortened
from fflang.checking.claims.claim import Claim
from fflang.expansion.naming import find_element

_ASSIGNMENT = re.compile(
    r"""(?P<name>[^\s=≈,;()\[\]*^#]++)(?:\^?[*∗])?\s*+(?P<key>\[(?:"[^"]*+"|[^\]"])*+\])?[*∗]?\s*+[=≈]\s*+
        (?:[(\[](?P<parts>[^()\[\]]*+)[)\]](?P<spreads>\s*+_\{?\w++\}?)?|(?P<crisp>[^\s,;#]++))[\s,;.]*+""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\.?(?:\s*/\s*([0-9]+\.?[0-9]*))?")
_FORM = "write lines such as x1 = (1, 2, 3), x2 = (2, 1, 1)_LR or ship[a,b] = 4.5"


def looks_typed(lines: list[str]) -> bool:
    return any(_ASSIGNMENT.match(line.strip()) for line in lines)


def read_typed(lines: list[str], claim: Claim, objectives: Collection[str]) -> None:
    for number, line in enumerate(lines, 1):
        rest = line.strip().strip("\u200b\ufeff")
        while rest and not rest.startswith("#"):
            if not (match := _ASSIGNMENT.match(rest)):
                raise claim.bad(number, f"cannot read {shortened(rest)!r}", _FORM, line)
            name = match["name"] + (match["key"] or "")
            parts = _points(match, name, claim, number)
            is_objective = name in objectives or _is_z(name)
            if is_objective and objectives and find_element(claim.table, name) is None:
                objective = name if name in objectives else next(iter(objectives))
                claim.objectives[objective] = parts, Place(claim.file, number)
            else:
                claim.set(name, parts, number)
            rest = rest[match.end() :]


def _is_z(name: str) -> bool:
    """Papers call the objective z, with any accent."""
    return unicodedata.normalize("NFD", name)[0] in "zZ" and len(name.rstrip("\u0303")) == 1


def _points(assignment: re.Match[str], name: str, claim: Claim, line: int) -> list[float]:
    inner = assignment["parts"]
    if inner is None:
        texts = [assignment["crisp"]]
    elif ";" in inner:  # then commas are decimal marks
        texts = inner.replace(",", ".").split(";")
    else:
        texts = inner.split(",")
    parts = claim.four_points(name, [_number(text) for text in texts], line)
    if not assignment["spreads"] or len(texts) == 1:
        return parts
    low, high, left, right = parts if len(texts) == 4 else (parts[0], parts[0], parts[1], parts[3])
    return [low - left, low, high, high + right]


def _number(text: str) -> float | None:
    match = _NUMBER.fullmatch(text.strip().replace("−", "-").replace("–", "-"))
    return float(match[1]) / divisor if match and (divisor := float(match[2] or 1)) else None
