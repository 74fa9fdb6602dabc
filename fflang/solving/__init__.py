"""Runs a method to a checked answer."""
