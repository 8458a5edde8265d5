"""A grid of cells, from a text file or a worksheet, as a table of nodes or of links."""
