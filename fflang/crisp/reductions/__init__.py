"""Rewrites of a crisp program, each with its way back."""
