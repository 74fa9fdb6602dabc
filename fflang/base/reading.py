"""The one place that reads users' files and decodes their text."""

import codecs
import os
from pathlib import Path
from typing import IO

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error
from fflang.base.limits import Limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 1 << 20


def read_file(path: Path, limits: Limits, limit: str, asked_at: Span | None = None) -> bytes:
    where = asked_at or Place(str(path))
    try:
        with path.open("rb") as stream:
            limits.check(limit, os.fstat(stream.fileno()).st_size, f"{path.name} holds {{}} bytes", where)
            content = read_at_most(stream, getattr(limits, limit))
        limits.check(limit, len(content), f"{path.name} holds at least {{}} bytes", where)
        return content
    except OSError as problem:
        hint = "check the path" + ("; it is relative to the model file" if asked_at else "")
        if isinstance(problem, FileNotFoundError):
            hint = did_you_mean(path.name, (p.name for p in path.parent.glob("*")), hint)
        raise error(Code.UNREADABLE, where, f"cannot read {path}: {problem.strerror}", hint) from None


def read_at_most(stream: IO[bytes], most: int) -> bytes:
    """Stops soon after `most` bytes, since a pipe or a device may never end."""
    chunks, size = [], 0
    while size <= most and (chunk := stream.read(_CHUNK)):
        size += len(chunk)
        chunks.append(chunk)
    return b"".join(chunks)


def checked_path(path: str | os.PathLike[str], where: Span | None = None) -> Path:
    if "\0" in os.fspath(path):
        raise error(Code.UNREADABLE, where, "a file name cannot hold a null character", "retype the name")
    return Path(path)


def decode(content: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:4096]
    if marked is None and head.count(0) * 8 > len(head):  # UTF-16 without a mark
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    bad_at = 0
    for encoding in [marked] if marked else ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as problem:
            bad_at = problem.start
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a")
        bad_at = max(content.find(0), 0)
    where = Place(name, content.count(b"\n", 0, bad_at) + 1)
    raise error(Code.UNREADABLE, where, f"{name} is not text in a known encoding", "save it as UTF-8 text")
