"""The one place that reads users' files and decodes their text."""

import codecs
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error, shortened
from fflang.base.limits import Limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 1 << 20
_WESTERN = "cp1252"
_STRAY = re.compile("[\udc80-\udcff]")
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp932", "gbk", "mac-roman", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp850", "cp852", "cp866", "iso8859-2", "iso8859-15", "koi8-r", "cp949", "big5", "utf-8"),
)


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


def decode(content: bytes, name: str, stated: str | None = None, stated_at: Span | None = None) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252, or as `stated`. A byte-order mark outweighs what is stated."""
    if stated is not None:
        _check_encoding(stated, stated_at)
    marked = _marked_encoding(content)
    bad_at = 0
    if marked == "utf-8" or not (marked or stated):
        content = _without_strays(content)
    for encoding in [marked] if marked else [stated] if stated else ["utf-8", _WESTERN]:
        try:
            text = content.decode(encoding)
        except UnicodeError as problem:
            bad_at = getattr(problem, "start", 0)
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a")
        bad_at = max(content.find(0), 0)
    where = Place(name, content.count(b"\n", 0, bad_at) + 1)
    hint = "save it as UTF-8 text"
    if stated_at:
        hint += ', or state its code page after its name, as in encoding "cp1250"'
    expected = f"the encoding {stated}" if stated else "a known encoding"
    raise error(Code.UNREADABLE, where, f"{name} is not text in {expected}", hint)


def _without_strays(content: bytes) -> bytes:
    """UTF-8 that a Windows tool has added to. Read as all Windows-1252, one key would have two spellings."""
    if content.isascii() or not _STRAY.search(text := content.decode("utf-8", "surrogateescape")):
        return content
    strays = len(_STRAY.findall(text))
    if 2 * strays > len(text) - len(text.encode("ascii", "ignore")):
        return content
    try:
        return _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode(_WESTERN), text).encode()
    except UnicodeError:
        return content


def _marked_encoding(content: bytes) -> str | None:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:4096]
    if marked is None and head.count(0) * 8 > len(head):  # UTF-16 without a mark
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def _check_encoding(name: str, where: Span | None) -> None:
    try:
        "a".encode(name)
        is_known = not re.search("escape|idna|punycode", codecs.lookup(name).name)
    except (LookupError, ValueError):
        is_known = False
    if not is_known:
        hint = f"name one such as {', '.join(_CODE_PAGES[:5])}"
        raise error(Code.UNREADABLE, where, f"there is no encoding called {shortened(name)}", hint)


def is_code_page_guessed(content: bytes) -> bool:
    """Whether `decode` falls back on Windows-1252."""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _marked_encoding(content) is None and not content.startswith(b"PK\x03\x04")
    return False


def looks_garbled(text: str) -> bool:
    """Whether Windows-1252 gave what no Western language writes."""
    return bool(re.search(r"[^\x00-\x7f]{4}|[ÂÃ][^\w\x00-\x7f]|[£³¹¿¯¥][a-zà-ÿ]", text))


def code_page_hint(text: str, known: Iterable[str]) -> str | None:
    """A hint, if `text` differs from one of `known` only because either was read in the wrong code page."""
    others = set() if text.isascii() else set(known) - {text}
    for page in _CODE_PAGES if others else ():
        for right, wrong in ((_recoded(text, _WESTERN, page), text), (text, _recoded(text, page, _WESTERN))):
            if right in others or wrong in others:
                return (
                    f"{wrong} is {right} read in the wrong code page: "
                    f'write encoding "{page}" after the name of the file that holds it, or save that file as UTF-8'
                )
    if any(_recoded(text, page, "utf-8") in others for page in _CODE_PAGES if others):
        return 'the file is in UTF-8, not in the code page that is stated: remove encoding "..."'
    return None


def _recoded(text: str, written: str, read: str) -> str | None:
    try:
        return text.encode(written).decode(read)
    except UnicodeError:
        return None
