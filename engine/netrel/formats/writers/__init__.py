"""A network, with or without its results, in the forms that other programs open."""
