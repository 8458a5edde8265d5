"""Errors whose message is meant for the user, without a traceback."""


class NetrelError(Exception):
    """Something went wrong that the user can put right; the message says how."""


class InputError(NetrelError, ValueError):
    """A file, a property or an option cannot be used as given."""


class TooLargeError(InputError):
    """The method asked for does not fit in the time or memory budget."""
