"""A file's own words inside a message."""

from collections.abc import Iterable


def some(names: Iterable[object], count: int = 5) -> str:
    """The first few, for a message."""
    listed = list(names)
    more = f" and {len(listed) - count:,} more" if len(listed) > count else ""
    return ", ".join(map(quoted, listed[:count])) + more


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
