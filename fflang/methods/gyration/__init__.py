"""The radius-of-gyration method."""
