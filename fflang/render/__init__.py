"""Answers as terminal text, JSON, sheets, HTML, SVG and LaTeX."""
