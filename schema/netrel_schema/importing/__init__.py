"""Storing a file's network, as the difference from what is there."""
