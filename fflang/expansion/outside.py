"""The sets and parameters whose values come from outside the model's text: from a table, or from the caller."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from attrs import evolve

from fflang.base.arrays import first
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, Span, diagnostic, error, shortened
from fflang.base.limits import Limits
from fflang.base.reading import code_page_hint, looks_garbled
from fflang.data.entries import KeyedRows, to_set
from fflang.data.files import TableFiles
from fflang.data.members import TOTAL, Vocabulary, clean
from fflang.data.objects import CallerData
from fflang.data.request import TableRequest
from fflang.data.sets import Domain, TupleSet
from fflang.data.table import TableContent
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.shapes import Sides
from fflang.syntax import tree

_INDICES_OF_LAYOUT = {"matrix": 2, "row": 1, "column": 1}
_SUMMARY = re.compile(rf"{TOTAL}(:| \d+)?|.* (sub-?)?total", re.IGNORECASE)
_AVERAGE = re.compile("average|mittelwert", re.IGNORECASE)
_SAYS_TOTAL = re.compile(rf"\b{TOTAL}|[Σ∑]", re.IGNORECASE)


class OutsideData:
    """`statements` are all the model's, since what one says of a table can bear on how another reads it."""

    def __init__(
        self,
        statements: Sequence[tree.Node],
        files: TableFiles,
        given: Mapping[str, object],
        vocabulary: Vocabulary,
        limits: Limits,
    ) -> None:
        self._statements, self._files, self._given = statements, files, given
        self._vocabulary, self._limits = vocabulary, limits
        self._declarations = [node for node in statements if isinstance(node, tree.Declaration)]
        self._loaders: dict[object, object] = {}
        self.warnings: list[Diagnostic] = []

    def gives(self, node: tree.Declaration) -> bool:
        return node.name in self._given or isinstance(node.value, tree.Table)

    def members(self, node: tree.Declaration) -> TupleSet:
        source = node.value
        if node.name in self._given or not isinstance(source, tree.Table):
            return to_set(self._from_caller(node, self.warnings).members(self._limits), self._vocabulary)
        request = self._set_request(source)
        table = self._read(request, source.span)
        if kept := tuple(key for key in table.totals if self._is_member_elsewhere(key, node)):
            table = self._read(request._replace(kept=kept), source.span)
        rows = table.rows
        if source.layout != "long":
            rows = evolve(rows, keys=[rows.keys[0]._replace(label=node.name)])
        self._warn_of_odd_rows(rows, node)
        self._check_code_page(rows, request)
        self._warn_of_skipped(table, node)
        return to_set(rows, self._vocabulary)

    def values(
        self, node: tree.Declaration, domain: Domain, sides: Sides | None
    ) -> tuple[KeyedRows | None, FuzzyArray, Kind]:
        """The keys, which are None for values by position, then the values and their kind."""
        if node.name in self._given or not isinstance(node.value, tree.Table):
            return self._from_caller(node, self.warnings).values(domain, _index_names(node), sides)
        table = self._table(node, node.value, domain)
        self.warnings += table.warnings
        return table.rows, table.values(sides), table.kind

    def _read(self, request: TableRequest, where: Span) -> TableContent:
        return self._files.table(request, where, self._loaders)

    def _from_caller(self, node: tree.Declaration, warnings: list[Diagnostic]) -> CallerData:
        columns = (*node.value.keys, *node.value.values) if isinstance(node.value, tree.Table) else ()
        return CallerData(self._given[node.name], node.name, node.span, columns, warnings)

    def _request(self, source: tree.Table) -> TableRequest:
        """An encoding holds for every use of its file, and named rows and columns for every use of their sheet."""
        tables = [node.value for node in self._declarations if isinstance(node.value, tree.Table)]
        same_file = [table for table in tables if _file_of(table) == _file_of(source)]
        encoding = source.encoding or next((table.encoding for table in same_file if table.encoding), None)
        request = TableRequest(
            source.path, source.sheet, encoding, source.layout, source.labels, source.keys, source.values
        )
        if source.layout == "long":
            return request
        same_sheet = [table for table in same_file if (table.sheet or "").casefold() == (source.sheet or "").casefold()]
        rows, columns = (
            tuple(clean(label) for table in same_sheet if table.layout in layouts for label in table.labels)
            for layouts in (("row", "rows"), ("column", "columns"))
        )
        return request._replace(named_rows=rows, named_columns=columns)

    def _set_request(self, source: tree.Table) -> TableRequest:
        if source.layout not in ("rows", "columns") and (not source.keys or source.values):
            hint = "list only its key columns, as in (tail, head); a matrix's labels are its rows or its columns"
            raise error(Code.BAD_TABLE, source.span, "a set is read from keys alone", hint)
        return self._request(source)

    def _table(self, node: tree.Declaration, source: tree.Table, domain: Domain) -> TableContent:
        _check_layout(node.name, source, domain.width)
        request = self._request(source)._replace(has_default=node.default is not None)
        axes = [column for factor in domain.factors for column in factor.columns]
        if source.layout != "long":
            members = [tuple(str(domain.vocabulary.member(code)) for code in dict.fromkeys(c.tolist())) for c in axes]
            down, across = (
                () if source.layout == "row" else members[0],
                () if source.layout == "column" else members[-1],
            )
            request = request._replace(down=down, across=across, is_product=len(domain.factors) == 2)
        table = self._read(request, source.span)
        find = domain.vocabulary.find_or_miss
        if kept := tuple(key for key in table.totals if key and any(find(key) in column for column in axes)):
            return self._read(request._replace(kept=kept), source.span)
        return table

    @cached_property
    def _texts(self) -> set[str]:
        """All that the model writes in quotation marks as members."""
        nodes = (node for statement in self._statements for node in tree.walk(statement))
        return {clean(node.value) for node in nodes if isinstance(node, tree.Text)}

    def _is_member_elsewhere(self, key: str, asking: tree.Declaration) -> bool:
        if not key or key in self._texts:
            return bool(key)
        for node in self._declarations:
            if not isinstance(node, tree.SetDeclaration) or node is asking or not self.gives(node):
                continue
            with suppress(ModelError):  # it is reported where that set is read
                if node.name in self._given or not isinstance(node.value, tree.Table):
                    rows = self._from_caller(node, []).members(self._limits)
                elif isinstance(asking.value, tree.Table) and _is_same_table(node.value, asking.value):
                    continue
                else:
                    rows = self._read(self._set_request(node.value), node.value.span).rows
                if any(key in column.members for column in rows.keys):
                    return True
        return False

    def _warn_of_odd_rows(self, rows: KeyedRows, node: tree.Declaration) -> None:
        if not rows.size:
            message, hint = f"{node.name} is empty: its table has no rows", "check that this is the right file"
            self.warnings.append(diagnostic(Code.SUSPECT, rows.place(), message, hint))
        for _, members, which in rows.keys:
            summaries = [str(member) for member in members if _SUMMARY.fullmatch(str(member))]
            summaries += [str(last) for last in members[-1:] if _AVERAGE.fullmatch(str(last))]  # above, it is a grade
            if key := next((key for key in summaries if not self._is_member_elsewhere(key, node)), None):
                message = f"{key} is read as a member of {node.name}"
                hint = "remove it if it is none: only a last row or column that sums up the others is skipped"
                where = rows.place(first(which == members.index(key)))
                self.warnings.append(diagnostic(Code.SUSPECT, where, message, hint))

    def _warn_of_skipped(self, table: TableContent, node: tree.Declaration) -> None:
        for key in table.totals:
            if key and not _SAYS_TOTAL.search(key):  # All could as well be a bundle of the others
                message = f"{key} is left out of {node.name}, since its numbers are the sums of the others"
                hint = (
                    f'if it is a total, call it Total; else name it in the model, as in assert "{key}" in {node.name}'
                )
                self.warnings.append(diagnostic(Code.AMBIGUOUS_DATA, table.rows.place(), message, hint))

    def _check_code_page(self, rows: KeyedRows, request: TableRequest) -> None:
        """A condition such as `c != "Łódź"` would silently never meet its misread member."""
        if not self._files.has_guessed_code_page(request):
            return
        members = {clean(str(member)) for column in rows.keys for member in column.members}
        for text in sorted(self._texts - members):
            if hint := code_page_hint(text, members):
                raise error(Code.UNREADABLE, rows.place(), f"{request.path} does not seem to be in Windows-1252", hint)
        if garbled := sorted(filter(looks_garbled, members - self._texts)):
            message = f"{request.path} is not UTF-8, and read as Windows-1252 it has the key {shortened(garbled[0])}"
            hint = 'save it as UTF-8, or state its code page after its name, as in encoding "cp1251"'
            self.warnings.append(diagnostic(Code.AMBIGUOUS_DATA, rows.place(), message, hint))


def _file_of(table: tree.Table) -> str:
    return posixpath.normpath(table.path.replace("\\", "/"))


def _is_same_table(one: tree.Table, other: tree.Table) -> bool:
    return (_file_of(one), one.sheet) == (_file_of(other), other.sheet)


def _index_names(node: tree.Declaration) -> list[str]:
    items = node.indexing.items if node.indexing else ()
    return [part.name for item in items for part in tree.binder(item)[0] if isinstance(part, tree.Name)]


def _check_layout(name: str, source: tree.Table, width: int) -> None:
    if source.layout in ("rows", "columns"):
        hint = 'a parameter is read with matrix, row "label" or column "label"'
        raise error(Code.BAD_TABLE, source.span, f"{source.layout} gives the members of a set, not values", hint)
    keys = _INDICES_OF_LAYOUT.get(source.layout, len(source.keys))
    if keys != width:
        message = f"{name} has {width} index(es), but this table gives {keys}"
        hint = "a matrix has two indices, and its row or column one; a long table names a column for each, then ->"
        raise error(Code.BAD_TABLE, source.span, message, hint)
    if source.layout == "long" and len(source.values) not in ((3, 4) if source.shape else (1, 3, 4)):
        hint = "after -> stand one, three or four columns, as in (plant -> low, mode, high)"
        raise error(Code.BAD_TABLE, source.span, f"{len(source.values)} value column(s) make no number", hint)
