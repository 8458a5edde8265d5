"""Drawn lines and points, from any format: their coordinate systems, parts and lengths."""
