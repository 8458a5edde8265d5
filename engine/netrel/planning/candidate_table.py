"""The former place of `netrel.formats.candidate_table`."""

from netrel.formats.candidate_table import expand_candidates, read_candidates

__all__ = ["expand_candidates", "read_candidates"]
