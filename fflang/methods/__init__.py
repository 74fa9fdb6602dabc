"""Comparisons, objectives and stages: what a method does with the lowered forms."""
