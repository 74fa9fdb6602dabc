"""Text whose cells are set off by spaces, with `#` comments and quoted keys."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fflang.base.arrays import ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, error
from fflang.data.grid import NO_HEADER, Grid, Header, HeaderSearch, frame_of, is_value, tidied, trimmed

_WORD = re.compile(r"""(?:"(?:[^"]|"")*+"|'[^']*+'|[(\[][^()\[\]]*+[)\]])(?![^ \t\u3000#])|[^ \t\u3000]+""")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_RULE = re.compile(r"\s*([-=]{3}[-=+\s]*|```\w*\s*)")
_SHOW_THE_CELLS = "put a key that holds spaces in quotation marks, and fill each cell or line it up under its heading"


class _PlacedWord(NamedTuple):
    text: str
    start: int
    end: int


class _Reading(NamedTuple):
    """One way to read the header line. `agreeing` counts the rows that fit it, and twice those with numbers."""

    header: Header
    words: list[_PlacedWord]
    agreeing: int


def grid_of_aligned(text: str, head: list[str], file: str, search: HeaderSearch) -> Grid:
    """`head` holds the first lines of `text`."""
    # Lines with no space in them are no such table, and may be very long.
    readings = list(_readings([line if " " in line or "\t" in line else line[:200] for line in head], search))
    header, headings, _ = max(readings, key=lambda each: (each.header.fit > 1, each.agreeing, each.header.fit))
    if header.fit <= 1:
        return Grid.misfit(file, " ", header, header.at + 1)
    lines = text.split("\n")
    start = header.at if header.is_made_up else header.at + 1
    rows = {at: words for at in range(start, len(lines)) if (words := _words(lines[at]))}
    if _lacks_corner(header, headings, list(rows.values())):
        headings = [_PlacedWord("", 0, max(headings[0].start - 1, 1)), *headings]
    width = len(header.names if header.is_made_up else headings)
    if any(len(words) > width and (len(_phrases(words)) > 1 or width == 1) for words in rows.values()):
        rows = {at: _phrases_if_apart(words, width) for at, words in rows.items()}
    is_lined_up = any(len(words) == width and _under(headings, words, width) for words in rows.values())
    cells = []
    for at, words in rows.items():
        row = [_unquoted(word.text) for word in words] if len(words) == width else _under(headings, words, width)
        if is_lined_up and len(words) == width and _may_have_a_gap(headings, words):
            message = (
                "this row fills every column if each space parts two cells, but it is lined up as if one were empty"
            )
            raise error(Code.BAD_TABLE, Place(file, at + 1, None, lines[at]), message, _SHOW_THE_CELLS)
        if row is None:
            message = (
                f"this row has {len(words)} cell(s) for {width} columns, and its spaces do not show which is which"
            )
            raise error(Code.BAD_TABLE, Place(file, at + 1, None, lines[at]), message, _SHOW_THE_CELLS)
        cells.append(row)
    names = header.names if header.is_made_up else [_unquoted(word.text) for word in headings]
    grid = Grid(file, " ", names, header.at + 1, header.fit, trimmed(frame_of(cells, width)), ints(list(rows)) + 1)
    return tidied(grid, header.is_matrix)


def _readings(head: list[str], search: HeaderSearch) -> Iterator[_Reading]:
    """A heading may be one word or several, and the header may stand in a comment, as NumPy writes it."""
    yield _Reading(NO_HEADER, [], 0)
    words = [_words(line) for line in head]
    phrases = list(map(_phrases, words))
    start = next((at for at, row in enumerate(words) if row), 0)
    commented = [_words(line.replace("#", " ", 1)) for line in head[:start]]
    last = max((at for at, row in enumerate(commented) if row), default=start)
    for rows in (words, phrases, [[]] * last + commented[last:] + words[start:]):
        texts = [_texts(row) for row in rows]
        # Among rows of words, the missing corner of a matrix would shift its headings.
        texts = [
            ["", *row] if row and head[at][0] in " \t" and _is_short(at, rows) else row for at, row in enumerate(texts)
        ]
        while (header := search(texts)).fit > 1:
            below = range(header.at + (not header.is_made_up), len(rows))
            width = len(rows[header.at])
            widths = {width, len(header.names), width + header.is_matrix}
            fitting = [words[at] for at in below if len(words[at]) in widths or len(phrases[at]) in widths]
            agreeing = sum(1 + any(is_value(word.text) for word in row) for row in fitting)
            yield _Reading(header, rows[header.at], agreeing)
            if agreeing or not rows[header.at]:
                break
            texts = [[]] * (header.at + 1) + texts[header.at + 1 :]  # that was a title
        else:
            yield _Reading(header, [], 0)


def _is_short(at: int, rows: list[list[_PlacedWord]]) -> bool:
    """Whether the next row starts wholly to the left of this one."""
    following = next((row for row in rows[at + 1 :] if row), None)
    return following is not None and following[0].end < rows[at][0].start


def _lacks_corner(header: Header, headings: list[_PlacedWord], rows: list[list[_PlacedWord]]) -> bool:
    if header.is_made_up or not rows:
        return False
    if all(row[0].end < headings[0].start for row in rows[:3]) and len(header.names) > len(headings):
        return header.is_matrix or any(len(_phrases(row)) > len(headings) for row in rows)
    longer = [row for row in rows if len(row) == len(headings) + 1]
    return header.is_matrix and bool(longer) and not any(len(_phrases(row)) == len(headings) > 1 for row in longer)


def _texts(words: list[_PlacedWord]) -> list[str]:
    """A line with commas or the like belongs to another kind of table, or is a title, and stays whole."""
    texts = [_unquoted(word.text) for word in words]
    return [" ".join(texts)] if any(map(_holds_delimiter, words)) else texts


def _holds_delimiter(word: _PlacedWord) -> bool:
    return word.text[0] not in "\"'([" and bool(re.search("[,;|]", word.text)) and not is_value(word.text)


def _words(line: str) -> list[_PlacedWord]:
    words: list[_PlacedWord] = []
    for match in () if _RULE.fullmatch(line) else _WORD.finditer(line.expandtabs()):
        text = match[0]
        if "#" in text and text[0] not in "\"'" and not _SPREADSHEET_ERROR.match(text):
            before = text.partition("#")[0]
            if not before or is_value(before):
                return [*words, _PlacedWord(before, match.start(), match.start() + len(before))] if before else words
        words.append(_PlacedWord(text, *match.span()))
    return words


def _phrases(words: list[_PlacedWord]) -> list[_PlacedWord]:
    """Words joined where just one space stands between them, as in New York."""
    joined: list[_PlacedWord] = []
    for word in words:
        if joined and word.start == joined[-1].end + 1 and not is_value(joined[-1].text) and joined[-1].text[0] != '"':
            joined[-1] = _PlacedWord(f"{joined[-1].text} {word.text}", joined[-1].start, word.end)
        else:
            joined.append(word)
    return joined


def _phrases_if_apart(words: list[_PlacedWord], width: int) -> list[_PlacedWord]:
    """A full row that is typed with single spaces throughout is no phrase."""
    phrases = _phrases(words)
    return (
        words if len(phrases) == 1 and len(words) == width > 2 and all(is_value(w.text) for w in words[1:]) else phrases
    )


def _may_have_a_gap(headings: list[_PlacedWord], words: list[_PlacedWord]) -> bool:
    """Whether a row lines up only if two of its words are one cell, as in `Plant 1` or `1 200`."""
    joined = words[:1]
    for word in words[1:]:
        if word.start == joined[-1].end + 1:
            joined[-1] = joined[-1]._replace(end=word.end)
        else:
            joined.append(word)
    width = len(words)
    return 1 < len(joined) < width and not _under(headings, words, width) and bool(_under(headings, joined, width))


def _under(headings: list[_PlacedWord], words: list[_PlacedWord], width: int) -> list[str] | None:
    """The cells of a row with gaps, if each word stands under a heading of its own."""
    row = [""] * width
    for word in words:
        above = [at for at, heading in enumerate(headings) if heading.start < word.end and word.start < heading.end]
        if len(above) != 1 or above[0] >= width or row[above[0]]:
            return None
        row[above[0]] = _unquoted(word.text)
    return row


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text
