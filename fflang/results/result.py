"""What solutions, sweeps and comparisons share: the ways to store and show them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fflang.base.diagnostics import Diagnostic
from fflang.base.document import RESULT_FORMATS, Document, to_json
from fflang.base.writing import PathLike, format_of, replacing

if TYPE_CHECKING:
    import polars as pl


class Result(ABC):
    _SHEET = "Results"

    def __init__(self, warnings: Iterable[Diagnostic], inputs: frozenset[Path]) -> None:
        self.warnings = list(warnings)
        self._inputs = inputs

    @abstractmethod
    def to_dict(self) -> Document:
        """What `--json` prints."""

    @abstractmethod
    def to_text(self, brief: bool = True) -> str:
        """What the command prints; without `brief`, with every variable."""

    @abstractmethod
    def to_polars(self) -> "pl.DataFrame":
        """What the CSV file holds."""

    @abstractmethod
    def _summary(self) -> list[list[str]]: ...

    @abstractmethod
    def _html(self, whole: bool) -> tuple[str, str]:
        """A title, and the body of a whole report or of a notebook cell."""

    def to_json(self) -> str:
        return to_json(self.to_dict())

    def to_pandas(self) -> Any:
        from fflang.render.sheets import to_pandas

        return to_pandas(self.to_polars())

    def to_csv(self) -> str:
        return self._content("csv").decode("utf-8-sig")

    def to_html(self) -> str:
        """One page that needs no other file and no network."""
        from fflang.render.html import page

        return page(*self._html(True))

    def write(self, path: PathLike) -> None:
        """Writes `.json`, `.csv`, `.xlsx` or `.html`, whole or not at all."""
        content = self._content(format_of(path, RESULT_FORMATS))
        with replacing(path, self._inputs) as stream:
            stream.write(content)

    def _content(self, kind: str) -> bytes:
        if kind in ("json", "html"):
            return (self.to_json() if kind == "json" else self.to_html()).encode("utf-8", "replace")
        from fflang.render.sheets import csv_bytes, workbook_bytes

        return csv_bytes(self.to_polars()) if kind == "csv" else workbook_bytes(self._sheets(), self._summary())

    def _sheets(self) -> "dict[str, pl.DataFrame]":
        return {self._SHEET: self.to_polars()}

    def __str__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        from fflang.render.html import fragment

        return fragment(self._html(False)[1])
