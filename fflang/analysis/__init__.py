"""Passes over the syntax tree: names, declaration order, kinds and shapes."""
