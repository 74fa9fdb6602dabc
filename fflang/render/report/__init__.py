"""The HTML report of one solution."""
