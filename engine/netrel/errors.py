"""Errors whose message is meant for the user, without a traceback."""

from collections.abc import Mapping


class NetrelError(Exception):
    """Something went wrong that the user can put right; the message says how."""


class InputError(NetrelError, ValueError):
    """A file, a property or an option cannot be used as given."""

    def __init__(self, *args: object, fields: Mapping[str, str] | None = None) -> None:
        super().__init__(*args)
        self.fields = dict(fields or {})
        """By the JSON name of each option that is at fault, a sentence to show beside it."""


class TooLargeError(InputError):
    """The method asked for does not fit in the time or memory budget."""
