"""What solves a model more than once."""
