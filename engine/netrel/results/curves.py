"""How reliability depends on availability, and what the degree formulas make of it."""

from netrel.record import Record


class Curves(Record):
    availabilities: tuple[float, ...]
