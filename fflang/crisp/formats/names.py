"""Names for columns and rows that a person can read, and that no solver misreads."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import polars as pl

from fflang.crisp.program import Catalogue, Index, Labels

_KEYWORDS = frozenset(
    """bin binaries binary bnd bound bounds columns end endata free gen general generals indicators int integer integers
    lazy marker max maximise maximize maximum min minimise minimize minimum name objname objsense qcmatrix qmatrix
    qsection quadobj ranges rhs rows s s1 s2 semi semis sos st subject such that to user csection delayedrows
    modelcuts sets gencons pwlobj pwlnam pwlcon usercuts lazycons""".split()  # noqa: SIM905
)
_LOOKS_LIKE_A_NUMBER = re.compile(r"[0-9]|e[0-9]|e$|inf|nan", re.IGNORECASE)
# CBC allows 100 characters, which also hold a part's name and a number that makes a name unique.
_STEM_LENGTH, _KEY_LENGTH, _WIDEST_KEY = 30, 44, 6


def _plain(text: str, length: int) -> str:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("ß", "ss"))
        text = "".join(
            c if c.isascii() or not c.isalnum() else f"u{ord(c):04x}" for c in letters if not unicodedata.combining(c)
        )
    return (text if text.isalnum() else re.sub("[^A-Za-z0-9_]", "_", text))[:length] or "_"


def _stem(name: str) -> str:
    name = _plain(name, _STEM_LENGTH)
    if _LOOKS_LIKE_A_NUMBER.match(name):
        return "_" + name
    return name + "_" if name.lower() in _KEYWORDS else name


def _distinct(texts: Sequence[str], clean: Callable[[str], str], taken: set[str]) -> list[str]:
    """Texts that are already clean keep their names; the others make way, with a number."""
    names = [clean(text) for text in texts]
    tried: dict[str, int] = {}
    for at in sorted(range(len(texts)), key=lambda at: names[at] != texts[at]):
        wanted = names[at]
        while names[at] in taken:
            tried[wanted] = tried.get(wanted, 1) + 1
            names[at] = f"{wanted}_{tried[wanted]}"
        taken.add(names[at])
    return names


def _element_names(stem: str, index: Index) -> pl.Series:
    if index.width > _WIDEST_KEY:
        keys = [pl.int_range(1, index.size + 1, eager=True).cast(pl.String)]
    else:
        length = _KEY_LENGTH // index.width - 3
        keys = [
            pl.Series(
                _distinct(list(map(str, members)), lambda text: _plain(text, length), set()), dtype=pl.String
            ).gather(which)
            for members, which in index.axes()
        ]
    pieces = [piece for key in keys for piece in (pl.lit(","), key)]
    return pl.select(pl.concat_str(pl.lit(stem + "("), *pieces[1:], pl.lit(")"))).to_series()


class Names:
    """Variables are named first, so their names do not depend on the method."""

    def __init__(self, catalogue: Catalogue) -> None:
        families, taken = catalogue.families, set[str]()
        variables = sum(family.role == "variable" for family in families)
        stems = [
            stem
            for group in (families[:variables], families[variables:])
            for stem in _distinct([family.name for family in group], _stem, taken)
        ]
        blocks, scalars = [], list[str]()
        for stem, family in zip(stems, families, strict=True):
            if family.domain and family.domain.width:
                blocks += [pl.Series(scalars, dtype=pl.String), _element_names(stem, family.domain)]
                scalars = []
            else:
                scalars.append(stem)
        self.elements = pl.concat([*blocks, pl.Series(scalars, dtype=pl.String)], rechunk=True)
        self._parts = pl.Series([part and "." + part for part in catalogue.parts])

    def of(self, labels: Labels, ending: str = "") -> pl.Series:
        return self.elements.gather(labels.owner) + (self._parts + ending).gather(labels.part)
