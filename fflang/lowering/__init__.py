"""Fuzzy expressions to a linear form for each point."""
