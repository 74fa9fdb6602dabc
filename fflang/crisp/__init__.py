"""The crisp program, its file writers and its solvers. Nothing here is fuzzy."""
