"""Counts, amounts and lists inside sentences."""

from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    ending = "" if count == 1 else "es" if noun.endswith(("ch", "s")) else "s"
    return f"{count:,} {noun}{ending}"


def amount(value: float) -> str:
    """Without false precision, and without rounding a small one to 0."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def listing(first: Sequence[str], count: int) -> str:
    """The form "A, B and C", or "A, B, C and 4 more" if there are `count` in all."""
    *start, last = [*first, f"{count - len(first):,} more"] if count > len(first) else first
    return f"{', '.join(start)} and {last}" if start else last


def in_words(names: Iterable[str]) -> str:
    return ", ".join(name.replace("_", " ") for name in names)
