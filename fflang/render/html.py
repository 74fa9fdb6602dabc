"""The pieces of an HTML report. Every function here escapes the text that it is given."""

from collections.abc import Iterable, Sequence
from html import escape

from fflang.base.diagnostics import Diagnostic, Source, printable
from fflang.render.style import COLOURS as COLOURS
from fflang.render.style import STYLE

TALL = 40  # rows, above which a table scrolls in a box of its own
_MOST_SOURCE = 20_000


def text(content: str) -> str:
    return escape(printable(content))


def fragment(body: str) -> str:
    # The further classes keep a notebook from typesetting users' text that has dollar signs.
    return f'<style>{STYLE}</style><div class="ffl tex2jax_ignore mathjax_ignore">{body}</div>'


def page(title: str, body: str) -> str:
    name = text(title.replace("\\", "/").rpartition("/")[2])
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        '<meta name="color-scheme" content="light dark">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f'<title>{name}</title></head><body style="margin:min(24px,4vw)">'
        f"{fragment(f'<h1>{name}</h1>{body}')}</body></html>\n"
    )


def heading(title: str) -> str:
    return f"<h2>{text(title)}</h2>"


def note(content: str) -> str:
    return f'<p class="note">{text(content)}</p>' if content else ""


def unwrapped(body: str) -> str:
    """`body` is HTML. Each row of its tables stays on one line."""
    return f'<div class="study">{body}</div>'


def folded(title: str, body: str) -> str:
    """`body` is HTML, which a click on the title opens."""
    return f"<details><summary>{text(title)}</summary>{body}</details>"


def facts(rows: Iterable[Sequence[str]]) -> str:
    lines = "".join(f"<tr><th>{text(name)}</th><td>{text(value)}</td></tr>" for name, value in rows)
    return f'<table class="facts">{lines}</table>'


def table(rows: Sequence[Sequence[str]], has_header: bool = True) -> str:
    lines = (
        "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in row)
        for at, row in enumerate(rows)
        for tag in ["th" if has_header and not at else "td"]
    )
    return boxed(f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>", len(rows) > TALL + 1)


def boxed(body: str, is_tall: bool) -> str:
    """`body` is a table in HTML. Many browsers hide scroll bars, so a box that cuts it short says so."""
    if not is_tall:
        return f'<div class="scroll">{body}</div>'
    return f'<div class="scroll tall">{body}</div><p class="note more">Scroll in the table for the rest of it.</p>'


def card(title: str, legend: Sequence[str], chart: str, wide: bool = False) -> str:
    """`chart` is SVG; each line of `legend` takes the colour of its curve."""
    lines = "".join(f'<div class="s{at % len(COLOURS)}">{text(line)}</div>' for at, line in enumerate(legend))
    return (
        f'<figure class="{"wide" if wide else ""}"><figcaption><b>{text(title)}</b>{lines}</figcaption>{chart}</figure>'
    )


def cards(figures: Iterable[str]) -> str:
    return f'<div class="cards">{"".join(figures)}</div>'


def warnings(diagnostics: Iterable[Diagnostic]) -> str:
    return "".join(
        f'<div class="warning">{f"Line {d.line}: " if d.line else ""}{text(d.message)}{note(d.hint)}</div>'
        for d in diagnostics
    )


def source(model: Source) -> str:
    shown = "\n".join(map(text, model.text[:_MOST_SOURCE].split("\n")))
    left_out = "The rest is left out." if len(model.text) > _MOST_SOURCE else ""
    return heading("Model") + f"<pre>{shown}</pre>" + note(left_out)
