"""Keeping what a change replaced, and putting it back."""
