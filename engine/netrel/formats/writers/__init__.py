"""A network, with or without its results, in the forms that other programs open."""

from netrel.formats.writers.output import format_of, link_table, targets

__all__ = ["format_of", "link_table", "targets"]
