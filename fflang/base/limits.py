"""Bounds on the size of a model, checked before the memory is taken."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error


class Limits(NamedTuple):
    nesting: int = 200
    model_size: int = 16_000_000
    file_size: int = 500_000_000
    members: int = 10_000_000
    variables: int = 10_000_000
    terms: int = 50_000_000

    @classmethod
    def given(cls, changes: Mapping[str, int] | None) -> "Limits":
        for name, value in (changes or {}).items():
            if name not in cls._fields:
                hint = did_you_mean(name, cls._fields, f"the limits are {', '.join(cls._fields)}")
                raise error(Code.BAD_REQUEST, None, f"there is no limit called {name}", hint)
            if not isinstance(value, int) or value < 1:
                raise error(Code.BAD_REQUEST, None, f"the {name} limit is {value!r}", "give a positive integer")
        return cls(**(changes or {}))

    def check(self, name: str, count: int, what: str, where: Span | Place | None) -> None:
        """`what` is a phrase with a `{}` for the count."""
        if count > (most := getattr(self, name)):
            raise error(
                Code.LIMIT,
                where,
                f"{what.replace('{}', f'{count:,}')}, past the {name} limit of {most:,}",
                f'if this is meant, raise it with --limit {name}=N, or limits={{"{name}": N}} in Python',
            )


@contextmanager
def within_the_machine() -> Iterator[None]:
    """Turns running out of memory or stack into an error like any other limit."""
    try:
        yield
    except MemoryError:
        hint = "make the model smaller, or lower the terms and variables limits to stop earlier"
        raise error(Code.LIMIT, None, "the model needs more memory than this machine gives", hint) from None
    except RecursionError:
        hint = "name inner parts with param, or raise sys.setrecursionlimit along with the nesting limit"
        raise error(Code.LIMIT, None, "the model's nesting is too deep for Python's stack", hint) from None
