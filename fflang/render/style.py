"""The style sheet of every report. Colours are mixed with the text's own, so they suit a light or a dark page."""

COLOURS = ("#1f6fb2", "#c8551b", "#2e8b57", "#8b55b5", "#a88400", "#c23b73", "#1597a5", "#777777")
SHADES = 4

_PAGE = """
.ffl{font:15px/1.45 system-ui,sans-serif;max-width:1060px;
--paper:var(--jp-layout-color0,var(--vscode-editor-background,Canvas))}
.ffl h1{font-size:24px;margin:0 0 8px;overflow-wrap:anywhere}
.ffl h2{font-size:17px;margin:26px 0 8px}
.ffl h3{font-size:15px;margin:18px 0 4px;overflow-wrap:anywhere}
.ffl h3 .note{font-weight:400;margin-left:6px}
.ffl .note{opacity:.75;font-size:13px}.ffl p.note{margin:6px 0}
.ffl .warning{border-left:4px solid #c8551b;padding:4px 10px;margin:10px 0;background:#c8551b14;overflow-wrap:anywhere}
.ffl pre{overflow:auto;padding:10px;background:#8881;border-radius:6px}
.ffl summary{cursor:pointer;margin:8px 0;font-size:14px}
.ffl .head{display:flex;flex-wrap:wrap;gap:12px 24px;align-items:flex-start}
.ffl .head>*{flex:1 1 320px;max-width:520px}
.ffl .scroll{overflow:auto}.ffl .tall{max-height:520px}
.ffl table{border-collapse:collapse;font-variant-numeric:tabular-nums;table-layout:auto;margin:0}
.ffl th,.ffl td{text-align:left;vertical-align:top;padding:3px 18px 3px 0;border-bottom:1px solid #8883}
.ffl .study .scroll td{white-space:nowrap}
.ffl .facts th{font-weight:400;opacity:.75}.ffl .facts td{overflow-wrap:anywhere}
@media (max-width:500px){.ffl table{font-size:13px}.ffl th,.ffl td{padding-right:8px}}
@media print{.ffl .scroll{overflow:visible;max-height:none}.ffl .more{display:none}
.ffl{print-color-adjust:exact}}
"""
_CHARTS = """
.ffl .cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(240px,1fr));gap:12px;margin-bottom:10px}
.ffl figure{margin:0;padding:10px;border:1px solid #8884;border-radius:6px;min-width:0}
.ffl .wide{max-width:720px;margin-top:12px;overflow-x:auto}.ffl .wide svg{min-width:520px}
.ffl .wide b{display:block}.ffl .wide div{display:inline-block;margin-right:14px}
.ffl figcaption{font-size:13px;overflow-wrap:anywhere}
.ffl figcaption b{font-size:14px}
.ffl svg{width:100%;height:auto;display:block;margin-top:4px}
.ffl svg text{font-size:11px;fill:currentColor;opacity:.75}
.ffl .axis{stroke:#888}.ffl .grid{stroke:#8883}
.ffl .line{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round}
.ffl .dashed{stroke-dasharray:5 3}
.ffl .area{fill:currentColor;opacity:.13}.ffl circle{fill:currentColor}
"""
_BARS = """
.ffl .bars{width:100%;max-width:760px}
.ffl .bars td{vertical-align:middle;white-space:nowrap}
.ffl .bars p{margin:0;width:max-content;max-width:min(340px,36vw);white-space:normal;overflow-wrap:anywhere}
.ffl .bars td:last-child{width:100%;padding-right:2px}
.ffl .track{position:relative;height:14px;min-width:40px}
.ffl .track i{position:absolute;top:0;bottom:0;background:currentColor}
.ffl .track .bar{opacity:.35}
.ffl .track .spread{top:6px;bottom:6px}
.ffl .track .core{min-width:2px}
"""
_GRIDS = """
.ffl .matrix{border-collapse:separate;border-spacing:0}
.ffl .matrix th,.ffl .matrix td{padding:3px 10px;vertical-align:middle;border-right:1px solid #8883}
.ffl .matrix td{text-align:right;white-space:nowrap}
.ffl .matrix thead th{position:sticky;top:0;z-index:1;background:var(--paper);text-align:right}
.ffl .matrix tbody th:first-child{position:sticky;left:0;background:var(--paper)}
.ffl .matrix thead .index{font-weight:400;font-size:13px;text-align:left;white-space:nowrap}
.ffl .matrix thead th:first-child{left:0;z-index:2}
.ffl .matrix small{display:block}.ffl small{font-size:12px;opacity:.8}
.ffl .absent{background:repeating-linear-gradient(135deg,#8884 0 1px,#0000 1px 6px)}
.ffl .lists span{display:inline-block;margin:1px 4px 1px 0;padding:0 6px;border-radius:4px}
.ffl .lists small::before{content:"("}.ffl .lists small::after{content:")"}
"""
_TINTS = "".join(
    f".ffl .s{at}{{color:color-mix(in srgb,{colour} 80%,currentColor)}}" for at, colour in enumerate(COLOURS)
) + "".join(f".ffl .h{at}{{background:#3b8fd9{24 * at:02x}}}" for at in range(1, SHADES + 1))

STYLE = "".join((_PAGE, _CHARTS, _BARS, _GRIDS, _TINTS)).replace("\n", "")
