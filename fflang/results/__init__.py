"""The public result objects."""
