"""Fuzzy numbers as arrays: shapes, arithmetic and measures."""
