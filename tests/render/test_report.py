"""The HTML report, as headless Chromium builds it."""

import json
import os
import re
import subprocess
from html import unescape

import polars as pl
import pytest
from support import EXAMPLES, require

import fflang

HOSTILE = '<img src=x onerror="document.title=1"></svg><script>document.title=1</script>'
# Runs in a copy of the page, whose policy would otherwise forbid it, and measures what was drawn.
PROBE = """<script>
document.querySelectorAll("details").forEach(folded => folded.open = true);
const boxes = [...document.querySelectorAll("polyline")]
  .map(line => [line.getBoundingClientRect(), line.closest("svg").getBoundingClientRect()]);
document.body.dataset.facts = JSON.stringify({
  title: document.title, text: document.body.innerText, charts: document.querySelectorAll("svg").length,
  curves: [...document.querySelectorAll("figure")].map(figure => figure.querySelectorAll("polyline").length),
  drawn: boxes.every(([line, chart]) =>
    line.width + line.height > 20 && line.left >= chart.left && line.right <= chart.right),
  foreign: document.querySelectorAll("img, link, iframe, [src], [href]").length + document.scripts.length - 1,
  overflows: document.documentElement.scrollWidth > innerWidth, elements: document.querySelectorAll("*").length});
</script>"""


def rendered(result, folder, width=1100):
    page = result.to_html()
    assert not re.search(r"https?:|url\(|@import", page)
    (folder / "page.html").write_text(re.sub("<meta http-equiv[^>]*>", "", page) + PROBE, encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
    flags += " --disable-background-networking --disable-component-update"
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        require("chromium"),
        *flags.split(),
        *as_root,
        f"--user-data-dir={folder}/profile",
        f"--window-size={width},900",
    ]
    output = subprocess.run(
        [*command, "--dump-dom", (folder / "page.html").as_uri()], capture_output=True, encoding="utf-8", timeout=120
    )
    facts = json.loads(unescape(re.search('data-facts="([^"]*)"', output.stdout)[1]))
    assert (facts["foreign"], facts["drawn"], facts["overflows"]) == (0, True, False)
    return facts


def test_a_solution_draws_each_value_and_both_sides(tmp_path):
    facts = rendered(fflang.load(EXAMPLES / "papers" / "nasseri-1.ffl").solve(), tmp_path)
    assert facts["curves"] == [1] * 5 + [2] * 2
    assert "(315.253, 508.27, 723.548)" in facts["text"]


def test_a_comparison_and_a_sweep(tmp_path):
    model = fflang.load(EXAMPLES / "methods" / "safety.ffl")
    assert rendered(model.compare(["ranking", "weighted", "glr"]), tmp_path)["curves"] == [3]
    facts = rendered(
        fflang.loads("max (1,2,3)*x\ns.t.\nx <= 10 tolerance 4\nx >= 11").sweep("level=0:1:0.25"), tmp_path
    )
    assert (facts["curves"], "infeasible" in facts["text"]) == ([1], True)


@pytest.mark.parametrize("limit", ["(1,2,3)", "-1"])
def test_users_text_stays_text(limit, tmp_path):
    model = f"""# </pre>{HOSTILE}
        set S; set MANY
        var x{{S}}; var grid{{S, S, S}}: within [1, 1]; var lists{{MANY, MANY}}: within [1, 1]
        let twice{{i in S}} = 2*x[i]
        max sum{{i in S}} x[i]
        s.t. c{{i in S}}: x[i] <= {limit} tolerance 0.5"""
    data = {"S": [HOSTILE], "MANY": pl.DataFrame({HOSTILE: [HOSTILE, *map(str, range(61))]})}
    facts = rendered(fflang.loads(model, data, name="<b>.ffl").solve(), tmp_path, width=500)
    assert facts["title"] == "<b>.ffl"
    assert facts["text"].count("<script>document.title=1</script>") >= (2 if limit == "-1" else 70)


@pytest.mark.parametrize("name", ["production", "transport"])
def test_a_narrow_window(name, tmp_path):
    text = rendered(fflang.load(EXAMPLES / name / f"{name}.ffl").solve(), tmp_path, width=500)["text"]
    assert text.index("Binding constraints") < text.index("Variables")


def test_a_large_model_gives_a_small_page(tmp_path):
    solution = fflang.loads(
        "var x{1..20000}\nmax sum{i in 1..20000} x[i]\ns.t.\nc{i in 1..20000}: x[i] <= (1, 2, 2 + i)"
    ).solve()
    facts = rendered(solution, tmp_path)
    assert facts["charts"] == 25
    assert facts["elements"] < 12_000
    assert "Not shown: 19,000 more that are not zero, none of them larger; see the CSV" in facts["text"]
    assert len(solution._repr_html_()) < 20_000


def test_curves_have_their_true_shape():
    solution = fflang.loads("shape S = (power(2), linear)\nvar x: crisp, within [1, 1]\nmax (10, 10, 10)_S*x").solve()
    line = re.search('<polyline[^>]* points="([^"]*)"', solution.to_html())[1]
    points = [tuple(map(float, point.split(","))) for point in line.split()]
    (left, base), (peak, top) = points[0], points[len(points) // 2]
    for x, y in points[: len(points) // 2]:
        assert (base - y) / (base - top) == pytest.approx(1 - ((peak - x) / (peak - left)) ** 2, abs=0.005)
