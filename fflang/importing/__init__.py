"""From an MPS or LP file to a model."""
