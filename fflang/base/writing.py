"""Output files, written whole or not at all."""

import os
import stat
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, error, listed

PathLike = str | os.PathLike[str]


def check_output(path: PathLike, inputs: Iterable[Path]) -> None:
    """Refuses a path that cannot be written, or that the model was read from."""
    where = Place(str(path))
    if any(_same_file(path, source) for source in inputs):
        raise error(Code.UNWRITABLE, where, f"{path} is an input of this model", "choose another output name")
    if os.path.isdir(path):
        raise error(Code.UNWRITABLE, where, f"{path} is a folder", "give the name of a file")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise error(Code.UNWRITABLE, where, f"the folder of {path} does not exist", "create the folder first")


def format_of(path: PathLike, formats: Collection[str]) -> str:
    ending = Path(path).suffix.lower().lstrip(".")
    if ending not in formats:
        hint = f"end the name with {listed('.' + name for name in formats)}"
        raise error(Code.BAD_REQUEST, Place(str(path)), f"cannot tell which format {path} should have", hint)
    return ending


def _same_file(path: PathLike, other: Path) -> bool:
    try:
        return os.path.samefile(path, other)
    except OSError:
        return False


@contextmanager
def replacing(path: PathLike, inputs: Iterable[Path] = ()) -> Iterator[IO[bytes]]:
    """A stream whose content replaces `path` only when all of it is written."""
    check_output(path, inputs)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
    try:
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            with target.open("wb") as stream:
                yield stream
            return
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as problem:
        message = f"cannot write {path}: {problem.strerror or problem}"
        hint = "check the free space and the permissions; an earlier file of that name is unchanged"
        raise error(Code.UNWRITABLE, Place(str(path)), message, hint) from None
    finally:
        with suppress(OSError):
            draft.unlink()
