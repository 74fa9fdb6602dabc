"""A checked model and its data to a fuzzy program, one array for each statement."""
