"""Keyed rows from any source, and how they become a set or fill a parameter."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Ints, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, Span, did_you_mean, error
from fflang.base.reading import code_page_hint
from fflang.data.members import Member, Vocabulary, as_integer
from fflang.data.sets import Domain, Grouping, TupleSet
from fflang.fuzzy.array import FuzzyArray

_WHOLE_DECIMAL = re.compile(r"-?[0-9]+[.,]0+")
_DIGITS = re.compile("[0-9０-９]+")


class KeyColumn(NamedTuple):
    """The different members of a column, and which of them each row has."""

    label: str
    members: Sequence[Member]
    which: Ints

    @classmethod
    def of(cls, label: str, members: Sequence[Member]) -> "KeyColumn":
        numbered: dict[Member, int] = {}
        which = ints([numbered.setdefault(member, len(numbered)) for member in members])
        return cls(label, list(numbered), which)


@frozen(eq=False)
class KeyedRows:
    """The keys of some rows, and where they came from: lines of a file, or the caller of a declaration."""

    keys: Sequence[KeyColumn]
    size: int
    origin: str | Span
    lines: Ints | None = None

    def key(self, row: int) -> str:
        return ", ".join(str(key.members[key.which[row]]) for key in self.keys)

    def place(self, row: int | None = None) -> Span | Place:
        if isinstance(self.origin, Span):
            return self.origin
        return Place(self.origin, None if row is None or self.lines is None else int(self.lines[row]))


def to_set(rows: KeyedRows, vocabulary: Vocabulary) -> TupleSet:
    """The different keys, in the order in which they first stand."""
    columns = []
    for _, members, which in rows.keys:
        all_whole = any(all(form.fullmatch(str(member)) for member in members) for form in (_WHOLE_DECIMAL, _DIGITS))
        columns.append(vocabulary.codes(map(as_integer, members) if all_whole else members)[which])
    kept = Grouping(columns, rows.size).first_rows()
    return TupleSet([column[kept] for column in columns], [key.label for key in rows.keys])


def _locate(rows: KeyedRows, name: str, domain: Domain) -> Ints:
    """The element of `domain` that each row gives. No key may be unknown."""
    vocabulary = domain.vocabulary
    columns = []
    for (_, members, which), known in zip(rows.keys, (c for f in domain.factors for c in f.columns), strict=True):
        codes = vocabulary.codes(members)
        unknown = np.flatnonzero(~np.isin(codes, known))
        codes[unknown] = vocabulary.codes(as_integer(members[at]) for at in unknown.tolist())
        columns.append(codes[which])
    positions = domain.locate(columns, rows.size)
    if (row := first(positions < 0)) is not None:
        raise no_element(name, domain, columns, row, rows.place(row))
    return positions


def _refuse_differing(rows: KeyedRows, values: FuzzyArray, positions: Ints, name: str, domain: Domain) -> None:
    """A key may stand again only with the same value."""
    _, firsts, group = np.unique(positions, return_index=True, return_inverse=True)
    earlier = firsts[group]
    parts = np.vstack([values.points, *values.left.values(), *values.right.values()])
    if (row := first((parts != parts[:, earlier]).any(axis=0))) is not None:
        where = "" if rows.lines is None else f"it first stands on line {rows.lines[earlier[row]]}; "
        message = f"{domain.element_name(name, int(positions[row]))} is given twice, with different values"
        raise error(Code.REPEATED_KEY, rows.place(row), message, f"{where}keep one value for each key")


def no_element(name: str, domain: Domain, columns: Sequence[Ints], row: int, where: Span | Place) -> ModelError:
    """The error for a key that `domain` lacks, naming the part that is to blame."""
    vocabulary = domain.vocabulary
    key = vocabulary.key(columns, row)
    message, hint = f"{name} has no element [{key}]", "check the key, or guard its use with a condition"
    known_columns = (column for factor in domain.factors for column in factor.columns)
    for column, known, label in zip(columns, known_columns, domain.labels, strict=True):
        if column[row] not in known:
            member = vocabulary.member(column[row])
            message += f": {member} is not in {label}"
            if isinstance(member, str):
                members = list(map(str, vocabulary.distinct(known[:5000])[0]))
                hint = code_page_hint(member, members) or did_you_mean(member, members, hint)
            break
    return error(Code.OUT_OF_RANGE, where, message, hint)


def arrange(rows: KeyedRows, values: FuzzyArray, name: str, domain: Domain, default: FuzzyArray | None) -> FuzzyArray:
    """`values` in the order of `domain`, with `default` for the elements that no row gives."""
    source = np.full(domain.size, -1)
    positions = _locate(rows, name, domain)
    source[positions] = np.arange(rows.size)
    missing = np.flatnonzero(source < 0)
    if rows.size + len(missing) > domain.size:
        _refuse_differing(rows, values, positions, name, domain)
    if not len(missing):
        return values.take(source)
    if default is None:
        more = f" (and {len(missing) - 1:,} more)" if len(missing) > 1 else ""
        message = f"there is no value for {domain.element_name(name, int(missing[0]))}{more}"
        hint = f"add it, or give {name} a default, as in default 0"
        raise error(Code.MISSING_DATA, rows.place(), message, hint)
    source[missing] = rows.size + missing
    return FuzzyArray.concatenate([values, default]).take(source)
