"""A problem as the text of a model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from fflang.importing.names import distinct_names
from fflang.importing.problem import StatedProblem

_WIDTH = 100
_PARAMETERS = {"costs": "cost_spread", "rhs": "rhs_spread", "coefficients": "coefficient_spread"}


class ModelText(NamedTuple):
    """`parameters` names the parameter of each share, and `idle` lists the shares that no number takes."""

    text: str
    parameters: dict[str, str]
    idle: list[str]


def model_text(problem: StatedProblem, source: str, shares: Mapping[str, float]) -> ModelText:
    writer = _Writer(problem, shares)
    parts = [
        [f"# Imported from {_plain(source)}"],
        [f"param {writer.parameters[kind]} = {_number(share)}" for kind, share in shares.items()],
        list(writer.declarations()),
        [writer.objective()],
        ["subject to", *rows] if (rows := list(writer.constraints())) else [],
    ]
    text = "\n\n".join("\n".join(part) for part in parts if part) + "\n"
    return ModelText(text, writer.parameters, [kind for kind in shares if kind not in writer.used])


class _Writer:
    def __init__(self, problem: StatedProblem, shares: Mapping[str, float]) -> None:
        self.problem = problem
        count = len(problem.costs)
        names = distinct_names([*problem.columns.names, *(_PARAMETERS[kind] for kind in shares)], "x")
        self.variables, self.parameters = names[:count], dict(zip(shares, names[count:], strict=True))
        *self.labels, self.goal = distinct_names([*problem.rows.names, problem.objective], "r")
        self.used: set[str] = set()

    def declarations(self) -> Iterator[str]:
        """Neighbours share a statement if their traits agree and they keep their names."""
        columns = self.problem.columns
        traits = map(_traits, columns.lower.tolist(), columns.upper.tolist(), self.problem.integer.tolist())
        rows = zip(self.variables, traits, map(_origin, self.variables, columns.names), strict=True)
        for (trait, origin), group in groupby(rows, key=lambda row: row[1:]):
            *others, last = (row[0] for row in group)
            yield _wrapped(["var", *(f"{name}," for name in others), f"{last}: {trait}"], "") + origin

    def objective(self) -> str:
        problem = self.problem
        held = np.flatnonzero(problem.costs)
        terms = self._terms(held.tolist(), problem.costs[held].tolist(), "costs")
        if problem.constant:
            terms.append(f"{'-' if problem.constant < 0 else '+'} {_number(abs(problem.constant))}")
        if not len(held):
            terms.append(f"+ 0*{self.variables[0]}")
        head = ("max" if problem.maximises else "min") + (f" {self.goal}:" if self.goal else "")
        return _wrapped([head, *_as_sum(terms)], "") + _origin(self.goal, problem.objective)

    def constraints(self) -> Iterator[str]:
        rows, matrix, columns = self.problem.rows, self.problem.matrix, self.problem.columns
        spans = pairwise(np.searchsorted(matrix.row, np.arange(len(rows.names) + 1)).tolist())
        for at, (start, end) in enumerate(spans):
            lower, upper, label = float(rows.lower[at]), float(rows.upper[at]), self.labels[at]
            kind = None if lower == upper else "coefficients"
            words = _as_sum(self._terms(matrix.column[start:end].tolist(), matrix.value[start:end].tolist(), kind))
            if lower == upper:
                words.append(f"= {_number(upper)}")
            elif upper == math.inf:
                words.append(f">= {self._about(lower, 'rhs')}")
            else:
                words = [f"{self._about(lower, 'rhs')} <=", *words] if lower > -math.inf else words
                words.append(f"<= {self._about(upper, 'rhs')}")
            yield _wrapped([f"{label}:", *words] if label else words, "  ") + _origin(label, rows.names[at])
        for crossed in np.flatnonzero(columns.lower > columns.upper):
            yield f"  {self.variables[crossed]} <= {_number(columns.upper[crossed])}  # below its lower bound"

    def _terms(self, columns: Sequence[int], factors: Sequence[float], kind: str | None) -> list[str]:
        """In a row, a factor of 1 or -1 mostly says what belongs together, and is not a measurement."""
        terms = []
        for column, factor in zip(columns, factors, strict=True):
            size = self._about(abs(factor), None if abs(factor) == 1 and kind == "coefficients" else kind)
            terms.append(f"{'-' if factor < 0 else '+'} {'' if size == '1' else size + '*'}{self.variables[column]}")
        return terms

    def _about(self, value: float, kind: str | None) -> str:
        if not value or kind not in self.parameters:
            return _number(value)
        self.used.add(kind)
        return f"about({_number(value)}, {self.parameters[kind]})"


def _traits(lower: float, upper: float, is_whole: bool) -> str:
    if is_whole and (lower, upper) == (0, 1):
        return "binary"
    kind = "integer" if is_whole else "crisp"
    if not lower <= upper < math.inf:  # a bound that crosses the other becomes a constraint
        return kind + {0: "", -math.inf: ", free"}.get(lower, f", >= {_number(lower)}")
    if lower == -math.inf:
        return f"{kind}, free, <= {_number(upper)}"
    return f"{kind}, within [{_number(lower)}, {_number(upper)}]"


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _as_sum(terms: list[str]) -> list[str]:
    return [terms[0].removeprefix("+ ").replace("- ", "-", 1), *terms[1:]] if terms else ["0"]


def _wrapped(words: Sequence[str], indent: str) -> str:
    """A sign stays at the end of its line, since within a range a leading minus would start a new constraint."""
    lines = [indent + words[0]]
    for at, word in enumerate(words[1:]):
        if at and len(lines[-1]) + len(word) >= _WIDTH:
            if word.startswith(("+ ", "- ")):
                lines[-1], word = f"{lines[-1]} {word[0]}", word[2:]
            lines.append(f"{indent}    {word}")
        else:
            lines[-1] += f" {word}"
    return "\n".join(lines)


def _origin(name: str, stated: str) -> str:
    return "" if name == stated else f"  # {_plain(stated)}"


def _plain(text: str) -> str:
    """Nothing in a comment may end its line."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
