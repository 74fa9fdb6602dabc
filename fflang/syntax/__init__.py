"""Text to a frozen syntax tree with source spans."""
