"""The former place of `netrel.checking`."""

from netrel.checking import check_options

__all__ = ["check_options"]
