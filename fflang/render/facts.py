"""Gathers what the compiler inferred and built, as plain data."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fflang.base.arrays import Floats, Ints, join_ints, offsets
from fflang.crisp.linear import Linear
from fflang.crisp.program import RELATION_OF, Labels, Program, Rows
from fflang.data.sets import Grouping
from fflang.expansion.expression import span_of
from fflang.expansion.program import Variable
from fflang.lowering.assembly import Assembly
from fflang.lowering.columns import VARIABLE
from fflang.lowering.lowerer import COEFFICIENT_SIGNS, EITHER_SIGN, OPERAND_SIGNS
from fflang.lowering.splits import SPLIT
from fflang.methods.stages import Stage

Fact = dict[str, Any]
LARGE = 300  # rows or columns, from which a program is summarised by declaration
_SAMPLE_ROWS, _SAMPLE_TERMS = 3, 6


def variable_facts(assembly: Assembly) -> Iterator[Fact]:
    for variable in assembly.problem.program.variables.declared:
        kind, sides, kind_reason, sides_reason = variable.inferred
        sign, sign_reason = _sign(variable, assembly)
        yield {
            "name": variable.name,
            "line": variable.span.line,
            "size": variable.domain.size,
            "kind": str(kind),
            "kind_reason": kind_reason,
            "integer": variable.integer,
            "shape": str(sides) if kind else None,
            "shape_reason": sides_reason if kind else None,
            "sign": sign,
            "sign_reason": sign_reason,
        }


def sign_within(lower: Floats | float, upper: Floats | float) -> str:
    return "nonnegative" if np.all(lower >= 0) else "nonpositive" if np.all(upper <= 0) else "free"


def _sign(variable: Variable, assembly: Assembly) -> tuple[str, str]:
    declared = sign_within(variable.lower, variable.upper)
    columns = assembly.point_columns[:, variable.elements]
    implied = sign_within(assembly.known.lower[columns], assembly.known.upper[columns])
    if declared == "free" != implied:
        return implied, "it follows from the constraints"
    return declared, variable.sign_reason


def product_facts(assembly: Assembly) -> Iterator[Fact]:
    """One for each place in the source and sign case, for products with a fuzzy coefficient."""
    if not assembly.sign_cases:
        return
    cases = Grouping(columns := list(map(join_ints, zip(*assembly.sign_cases, strict=True))), len(columns[0]))
    for row, count in zip(cases.order[cases.starts[:-1]].tolist(), cases.counts[:-1].tolist(), strict=True):
        site, coefficient, operand = (int(column[row]) for column in columns)
        span = span_of(site, assembly.problem.program.source)
        yield {
            "text": span.brief,
            "line": span.line,
            "count": count,
            "coefficient": COEFFICIENT_SIGNS[coefficient],
            "operand": OPERAND_SIGNS[operand],
            "split": OPERAND_SIGNS[operand] == EITHER_SIGN,
        }


class ProgramFacts:
    def __init__(self, program: Program, stages: Sequence[Stage]) -> None:
        self._program, self._stages = program, stages
        self._parts = list(program.catalogue.parts)
        self.is_summarised = max(program.rows.size, program.columns.size) > LARGE

    def to_dict(self) -> Fact:
        program = self._program
        objectives = [
            {
                "criterion": label,
                "sense": "max" if target.maximise else "min",
                "line": program.catalogue.family(target.owner).span.line,
                "constant": float(target.form.constant[0]),
                **self._terms(target.form.merged())[0],
            }
            for label, target in self._stages
        ]
        rows = self._rows(program.rows.take(self._sample(program.rows.labels)))
        for row, products in program.quadratic:
            named = [[value, self._column(i), self._column(j)] for i, j, value in products]
            rows.append(self._rows(row)[0] | {"products": named})
        return {
            "column_count": program.columns.size,
            "row_count": program.rows.size + len(program.quadratic),
            "summarised": self.is_summarised,
            "objectives": objectives,
            "rows": rows,
            "columns": [self._column_fact(at) for at in self._sample(program.columns.labels).tolist()],
            "pairs": [[self._column(column) for column in pair] for pair in program.pairs[: LARGE // 2].tolist()],
            "declarations": self._declarations(),
        }

    def _sample(self, labels: Labels) -> Ints:
        """All, or the first few of each declaration."""
        if not self.is_summarised:
            return np.arange(len(labels.owner))
        families = self._program.catalogue.family_numbers(labels.owner)
        order, counts = np.argsort(families, kind="stable"), np.bincount(families)
        return np.sort(order[np.arange(len(order)) - offsets(counts)[families[order]] < _SAMPLE_ROWS])[: LARGE // 2]

    def _declarations(self) -> list[Fact]:
        program, catalogue = self._program, self._program.catalogue
        columns, rows = (
            np.bincount(catalogue.family_numbers(part.labels.owner), minlength=len(catalogue.families)).tolist()
            for part in (program.columns, program.rows)
        )
        found: dict[tuple[str, int], Fact] = {}
        for family, column_count, row_count in zip(catalogue.families, columns, rows, strict=True):
            name = "sign splits" if family.role == SPLIT else family.name
            fact = found.setdefault(
                (name, family.span.line), {"name": name, "line": family.span.line, "columns": 0, "rows": 0}
            )
            fact["columns"] += column_count
            fact["rows"] += row_count
        return [fact for fact in found.values() if fact["columns"] or fact["rows"]]

    def _name(self, labels: Labels, at: int) -> str:
        part = self._parts[int(labels.part[at])]
        return self._program.catalogue.element_name(labels.owner[at]) + (part and "." + part)

    def _column(self, at: int) -> str:
        return self._name(self._program.columns.labels, at)

    def _column_fact(self, at: int) -> Fact:
        columns = self._program.columns
        lower, upper = (float(bound[at]) if np.isfinite(bound[at]) else None for bound in columns[:2])
        return {"name": self._column(at), "lower": lower, "upper": upper, "integer": bool(columns.integer[at])}

    def _terms(self, forms: Linear) -> list[Fact]:
        found, starts = [], offsets(forms.counts).tolist()
        for start, end in pairwise(starts):
            last = min(end, start + _SAMPLE_TERMS) if self.is_summarised else end
            terms = [[float(forms.value[at]), self._column(forms.column[at])] for at in range(start, last)]
            found.append({"terms": terms, "more_terms": end - last})
        return found

    def _rows(self, rows: Rows) -> list[Fact]:
        found = []
        for at, terms in enumerate(self._terms(rows.forms)):
            family = self._program.catalogue.family(rows.labels.owner[at])
            found.append(
                {
                    "name": self._name(rows.labels, at),
                    "line": family.span.line,
                    "role": "order" if family.role == VARIABLE else family.role,
                    **terms,
                    "relation": RELATION_OF[rows.sense[at]],
                    "right_side": float(rows.right_side[at]),
                }
            )
        return found
