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
            name, inner = match["name"] + (match["key"] or ""), match["parts"]
            texts = (
                [match["crisp"]]
                if inner is None
                else inner.replace(",", ".").split(";")
                if ";" in inner
                else inner.split(",")
            )
            parts = claim.four_points(name, [_number(text) for text in texts], number)
            if match["spreads"] and len(texts) > 1:
                low, high, left, right = parts if len(texts) == 4 else (parts[0], parts[0], parts[1], parts[3])
                parts = [low - left, low, high, high + right]
            is_objective = name in objectives or (
                unicodedata.normalize("NFD", name)[0] in "zZ" and len(name.rstrip("\u0303")) == 1
            )
            if is_objective and objectives and find_element(claim.table, name) is None:
                claim.objectives[name if name in objectives else next(iter(objectives))] = (
                    parts,
                    Place(claim.file, number),
                )
            else:
                claim.set(name, parts, number)
            rest = rest[match.end() :]


def _number(text: str) -> float | None:
    match = _NUMBER.fullmatch(text.strip().replace("−", "-").replace("–", "-"))
    return float(match[1]) / divisor if match and (divisor := float(match[2] or 1)) else None
