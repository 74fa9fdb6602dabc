"""Tables and Python objects to sets and arrays."""
