"""The pieces of a LaTeX display, and the crisp program as one."""

import re
import unicodedata
from collections.abc import Sequence

from fflang.base.diagnostics import printable
from fflang.base.wording import figure
from fflang.render.facts import Fact

OPERATORS = {
    "<=": r"\le",
    ">=": r"\ge",
    "!=": r"\ne",
    "in": r"\in",
    "..": r", \dots,",
    "and": r"\text{ and }",
    "or": r"\text{ or }",
}
_SPECIAL = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
}
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON|FINAL)(\w+)$")
_TERMS_ON_A_LINE = 4


def escaped(text: str) -> str:
    return re.sub(r"[\\~^<>&%$#_{}]", lambda match: _SPECIAL.get(match[0], "\\" + match[0]), printable(text))


def number(value: float) -> str:
    return re.sub(r"e([-+]\d+)", lambda match: rf" \cdot 10^{{{int(match[1])}}}", figure(value, 9))


def symbol(name: str, subscripts: Sequence[str] = (), tilde: bool = False) -> str:
    stem, digits = re.fullmatch(r"(.+?)([0-9]*)", name, re.DOTALL).groups()  # type: ignore[union-attr]
    if len(stem) == 1 and (greek := _GREEK.match(unicodedata.name(stem, ""))):
        text = "\\" + greek[1].lower().replace("lamda", "lambda")
    else:
        text = stem if len(stem) == 1 and stem.isascii() and stem.isalpha() else rf"\textit{{{escaped(stem)}}}"
    if tilde:
        text = rf"\{'tilde' if len(stem) == 1 else 'widetilde'}{{{text}}}"
    below = ",".join([digits, *subscripts] if digits else subscripts)
    return f"{text}_{{{below}}}" if below else text


def wrapped(terms: Sequence[str]) -> str:
    lines = (" ".join(terms[at : at + _TERMS_ON_A_LINE]) for at in range(0, len(terms), _TERMS_ON_A_LINE))
    return " \\\\\n  & \\quad ".join(lines)


def display(lines: Sequence[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}\n"


def subject_to(lines: Sequence[str]) -> list[str]:
    return [(r"\text{s.t.} \quad" if not at else " ") + f" & {line}" for at, line in enumerate(lines)]


def _column(name: str) -> str:
    match = re.fullmatch(r"([^\[.]+)(?:\[(.*)\])?(?:\.(\w+))?", name, re.DOTALL)
    stem, key, part = match.groups() if match else (name, None, None)
    text = symbol(stem.lstrip("_") or stem, [rf"\text{{{escaped(key)}}}"] if key else [])
    return text + (rf"^{{\text{{{escaped(part)}}}}}" if part else "")


def _crisp_terms(fact: Fact) -> str:
    terms = [(value, r"\,".join(map(_column, names))) for value, *names in (*fact["terms"], *fact.get("products", ()))]
    terms += [(fact["constant"], "")] if fact.get("constant") else []
    texts = [
        ("-" if value < 0 else "+" if at else "")
        + " "
        + (name if abs(value) == 1 and name else rf"{number(abs(value))}\,{name}")
        for at, (value, name) in enumerate(terms)
    ]
    return wrapped((texts or ["0"]) + ([r"+ \cdots"] if fact["more_terms"] else []))


def crisp_latex(facts: Fact) -> str:
    program = facts["program"]
    lines = [
        (r"\text{then }" if at else "") + rf"\{o['sense']} \quad & {_crisp_terms(o)}"
        for at, o in enumerate(program["objectives"])
    ]
    body = [
        f"{_crisp_terms(row)} {OPERATORS.get(row['relation'], '=')} {number(row['right_side'])}"
        for row in program["rows"]
    ]
    body += [rf"{_column(first)}\,{_column(second)} = 0" for first, second in program["pairs"]]
    groups: dict[tuple[float | None, float | None, bool], list[str]] = {}
    for column in program["columns"]:
        groups.setdefault((column["lower"], column["upper"], column["integer"]), []).append(_column(column["name"]))
    for (lower, upper, integer), names in groups.items():
        ends = [rf"{relation} {number(end)}" for relation, end in ((r"\ge", lower), (r"\le", upper)) if end is not None]
        remark = r",\; ".join([*ends, r"\text{ integer}"] if integer else ends) or r"\text{ free}"
        body += (f"{', '.join(names[at : at + 8])} {remark}" for at in range(0, len(names), 8))
    if program["summarised"]:
        body.append(rf"\text{{(a sample of {program['row_count']} rows)}}")
    return f"% The crisp program under {facts['method']}\n" + display([*lines, *subject_to(body)])
