"""The sets and parameters whose values come from outside the model's text: from a table, or from the caller."""

from collections.abc import Mapping, Sequence

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, error
from fflang.base.limits import Limits
from fflang.data.entries import Rows, to_set
from fflang.data.files import TableFiles
from fflang.data.members import Vocabulary
from fflang.data.objects import Given
from fflang.data.sets import Domain, TupleSet
from fflang.data.table import Table
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.shapes import Sides
from fflang.syntax import tree

_TOTAL_ROWS = frozenset(["total", "totals", "grand total", "sum"])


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
        self.warnings: list[Diagnostic] = []

    def gives(self, node: tree.Declaration) -> bool:
        return node.name in self._given or isinstance(node.value, tree.Table)

    def members(self, node: tree.Declaration) -> TupleSet:
        source = node.value
        if node.name in self._given or not isinstance(source, tree.Table):
            return to_set(self._from_caller(node).members(self._limits), self._vocabulary)
        if not source.keys or source.values:
            hint = "list only its key columns, as in (tail, head)"
            raise error(Code.BAD_TABLE, source.span, "a set is read from key columns alone", hint)
        rows = self._files.long(source.path, source.sheet, source.keys, (), False, source.span).rows
        self._warn_of_odd_rows(rows, node.name)
        return to_set(rows, self._vocabulary)

    def values(
        self, node: tree.Declaration, domain: Domain, sides: Sides | None
    ) -> tuple[Rows | None, FuzzyArray, Kind]:
        """The keys, which are None for values by position, then the values and their kind."""
        if node.name in self._given or not isinstance(node.value, tree.Table):
            return self._from_caller(node).values(domain, sides)
        table = self._table(node, node.value, domain)
        return table.rows, table.values(sides), table.kind

    def _from_caller(self, node: tree.Declaration) -> Given:
        table = node.value if isinstance(node.value, tree.Table) else None
        columns = (*table.keys, *table.values) if table and table.keys else ()
        return Given(self._given[node.name], node.name, node.span, columns)

    def _warn_of_odd_rows(self, rows: Rows, name: str) -> None:
        _, members, which = rows.keys[0]
        if not rows.size:
            message, hint = f"{name} is empty: its table has no rows", "check that this is the right file"
            self.warnings.append(diagnostic(Code.SUSPECT, rows.place(), message, hint))
        elif str(last := members[which[-1]]).casefold() in _TOTAL_ROWS:
            message, hint = f"{last} is read as a member of {name}", "if this row sums up the others, remove it"
            self.warnings.append(diagnostic(Code.SUSPECT, rows.place(rows.size - 1), message, hint))

    def _table(self, node: tree.Declaration, source: tree.Table, domain: Domain) -> Table:
        keys = 2 if source.layout == "matrix" else len(source.keys)
        if keys != domain.width:
            message = f"{node.name} has {domain.width} index(es), but this table gives {keys}"
            hint = "a matrix has two indices; a long table names one column for each index, then ->"
            raise error(Code.BAD_TABLE, source.span, message, hint)
        if source.layout == "matrix":
            across = domain.vocabulary.distinct(domain.factors[-1].columns[-1])[0]
            return self._files.matrix(source.path, source.sheet, set(map(str, across)), source.span)
        if len(source.values) not in ((3, 4) if source.shape else (1, 3, 4)):
            hint = "after -> stand one, three or four columns, as in (plant -> low, mode, high)"
            raise error(Code.BAD_TABLE, source.span, f"{len(source.values)} value column(s) make no number", hint)
        blanks = node.default is not None
        return self._files.long(source.path, source.sheet, source.keys, source.values, blanks, source.span)
