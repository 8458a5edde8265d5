"""Tables of generators and loads, which make their buses sources and give them demand."""

import re
from collections import defaultdict
from pathlib import PurePath

from netrel.formats.columns.names import find
from netrel.formats.columns.numerals import decimal_mark, number
from netrel.formats.draft import Draft, Listing, Records
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions

_LOAD_COLUMNS = ("p_set", "p_mw", "MW Load")


def as_equipment(records: Records, options: ReadingOptions) -> Draft | None:
    """For a file or sheet named gen, generators or loads, whose rows each stand at a bus."""
    title = re.match(r"(?i)(gen|generators?|loads?)(\.|$)", PurePath(records.origin).name)
    bus = find("bus", records.columns) or find("Bus ID", records.columns)
    if not title or not bus:
        return None
    is_load = title[1].lower().startswith("load")
    amount = next(filter(None, (find(name, records.columns) for name in (*_LOAD_COLUMNS, "demand"))), None)
    if is_load and amount is None:
        return Draft(notices=[f"{records.origin} is left out: it has no column p_set, p_mw or demand."])
    amounts = records.columns[amount or bus]
    mark = options.decimal_mark or decimal_mark(amounts)
    state = find("in_service", records.columns) or find("active", records.columns)
    first: dict[str, int] = {}
    demand: dict[str, float] = defaultdict(float)
    for record, node in enumerate(records.columns[bus]):
        if node and not (state and records.columns[state][record].lower() in ("false", "0")):
            first.setdefault(node, records.places[record])
            try:
                demand[node] += max(0, number(amounts[record], mark)) if is_load else 0
            except (ValueError, ArithmeticError):
                raise records.error(
                    record, f"{amount} is {quoted(amounts[record])}. Give a number."
                ) from None
    nodes = Listing(records.origin, records.place_word)
    for node, place in first.items():
        nodes.add_node(place, node, {"demand": demand[node]} if is_load else {"isSource": True})
    role = "have the sum of their loads as demand" if is_load else "are sources"
    return Draft(
        [nodes.nodes(is_partial=True)], notices=[f"{records.origin}: its {len(first):,} buses {role}."]
    )
