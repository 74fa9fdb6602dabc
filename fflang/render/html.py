"""The pieces of an HTML report. Every function here escapes the text that it is given."""

from collections.abc import Iterable, Sequence
from html import escape

from fflang.base.diagnostics import Diagnostic, Source, printable

COLOURS = ("#1f6fb2", "#c8551b", "#2e8b57", "#8b55b5", "#a88400", "#c23b73", "#1597a5", "#777777")
_MOST_SOURCE = 20_000
_STYLE = """
.ffl{font:15px/1.45 system-ui,sans-serif;max-width:1060px}
.ffl h1{font-size:24px;margin:0 0 8px;overflow-wrap:anywhere}
.ffl h2{font-size:17px;margin:26px 0 8px}
.ffl .scroll{overflow:auto;max-height:520px}
.ffl table{border-collapse:collapse;font-variant-numeric:tabular-nums}
.ffl th,.ffl td{text-align:left;vertical-align:top;padding:3px 18px 3px 0;border-bottom:1px solid #8883}
.ffl .facts th{font-weight:400;opacity:.7}
.ffl .cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(240px,1fr));gap:12px}
.ffl figure{margin:0;padding:10px;border:1px solid #8884;border-radius:6px;min-width:0}
.ffl .wide{max-width:720px;margin-top:12px}
.ffl .wide b{display:block}.ffl .wide div{display:inline-block;margin-right:14px}
.ffl figcaption{font-size:13px;overflow-wrap:anywhere}
.ffl figcaption b{font-size:14px}
.ffl svg{width:100%;height:auto;display:block;margin-top:4px}
.ffl svg text{font-size:11px;fill:currentColor;opacity:.75}
.ffl .axis{stroke:#888}.ffl .grid{stroke:#8883}
.ffl .line{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round}
.ffl .dashed{stroke-dasharray:5 3}
.ffl .area{fill:currentColor;opacity:.13}.ffl circle{fill:currentColor}
.ffl .note{opacity:.7;font-size:13px}
.ffl .warning{border-left:4px solid #c8551b;padding:4px 10px;margin:10px 0;background:#c8551b14}
.ffl pre{overflow:auto;padding:10px;background:#8881;border-radius:6px}
""" + "".join(f".ffl .s{at}{{color:{colour}}}" for at, colour in enumerate(COLOURS))


def text(content: str) -> str:
    return escape(printable(content))


def fragment(body: str) -> str:
    return f'<style>{_STYLE}</style><div class="ffl">{body}</div>'


def page(title: str, body: str) -> str:
    name = text(title.replace("\\", "/").rpartition("/")[2])
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        '<meta name="color-scheme" content="light dark">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f'<title>{name}</title></head><body style="margin:24px">{fragment(f"<h1>{name}</h1>{body}")}</body></html>\n'
    )


def heading(title: str) -> str:
    return f"<h2>{text(title)}</h2>"


def note(content: str) -> str:
    return f'<p class="note">{text(content)}</p>' if content else ""


def facts(rows: Iterable[Sequence[str]]) -> str:
    lines = "".join(f"<tr><th>{text(name)}</th><td>{text(value)}</td></tr>" for name, value in rows)
    return f'<table class="facts">{lines}</table>'


def table(rows: Sequence[Sequence[str]], has_header: bool = True) -> str:
    lines = (
        "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in row)
        for at, row in enumerate(rows)
        for tag in ["th" if has_header and not at else "td"]
    )
    return f'<div class="scroll"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table></div>'


def card(title: str, legend: Sequence[str], chart: str, wide: bool = False) -> str:
    """`chart` is SVG; each line of `legend` takes the colour of its curve."""
    lines = "".join(f'<div class="s{at % len(COLOURS)}">{text(line)}</div>' for at, line in enumerate(legend))
    return f'<figure class="{"wide" * wide}"><figcaption><b>{text(title)}</b>{lines}</figcaption>{chart}</figure>'


def cards(figures: Iterable[str]) -> str:
    return f'<div class="cards">{"".join(figures)}</div>'


def warnings(diagnostics: Iterable[Diagnostic]) -> str:
    return "".join(
        f'<div class="warning">{f"Line {d.line}: " if d.line else ""}{text(d.message)}{note(d.hint)}</div>'
        for d in diagnostics
    )


def source(model: Source) -> str:
    shown = "\n".join(map(text, model.text[:_MOST_SOURCE].split("\n")))
    return heading("Model") + f"<pre>{shown}</pre>" + note("The rest is left out." * (len(model.text) > _MOST_SOURCE))
