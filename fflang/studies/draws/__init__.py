"""The source model as crisp arithmetic on its data, for many draws at once."""
