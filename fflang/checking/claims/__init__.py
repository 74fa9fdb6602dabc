"""Claimed solutions: reading them, and judging them against the model."""
