"""The MPS and LP writers."""
