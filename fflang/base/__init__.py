"""What every layer shares: arrays, diagnostics, limits, and the reading and writing of files."""
