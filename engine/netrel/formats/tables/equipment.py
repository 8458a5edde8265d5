"""Tables of generators and loads, which make their buses sources and give them demand."""

import re
from pathlib import PurePath

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.formats.columns.names import find, first_of, words
from netrel.formats.columns.status import out_of_service
from netrel.formats.draft import Draft, Listing, Records
from netrel.formats.quoting import quoted
from netrel.numerals import decimal_mark, number
from netrel.options.reading import ReadingOptions

_LOAD_COLUMNS = words("pset pmw mwload demand")
_OUTPUT_COLUMNS = words("pmax pmaxmw maxpmw pnom pnomopt pmw pkw pset pg mwinj capacity capacitymw")
_ABLE_COLUMNS = words("slack pnomextendable")


def as_equipment(records: Records, options: ReadingOptions) -> Draft | None:
    """For a file or sheet named gen, generators, ext_grid or loads, whose rows each stand at a bus."""
    title = re.match(r"(?i)(gens?|generators?|ext_grid|loads?)(\.|$)", PurePath(records.origin).name)
    bus = find("bus", records.columns) or find("Bus ID", records.columns)
    if not title or not bus:
        return None
    if not title[1].lower().startswith("load"):
        is_grid = title[1].lower() == "ext_grid"
        return sources(
            records, bus, np.ones(len(records), np.bool_) if is_grid else producing(records, options)
        )
    if (amount := first_of(_LOAD_COLUMNS, records.columns)) is None:
        return Draft(notices=[f"{records.origin} is left out: it has no column p_set, p_mw or demand."])
    scaling = amounts(records, "scaling", options, default=1)
    return loads(records, bus, amounts(records, amount, options) * scaling)


def amounts(records: Records, column: str, options: ReadingOptions, default: float = 0) -> Floats:
    """A column as numbers, with `default` where it is blank or absent."""
    cells = records.columns.get(column, [""] * len(records))
    mark = "point" if records.is_worksheet else options.decimal_mark or decimal_mark(cells[:1000])
    values = np.empty(len(cells))
    for record, cell in enumerate(cells):
        try:
            values[record] = number(cell, mark)
        except (ValueError, ArithmeticError):
            raise records.error(record, f"{column} is {quoted(cell)}. Give a number.") from None
    return np.where(np.isnan(values), default, np.clip(values, -1e100, 1e100))


def says_yes(records: Records, column: str | None) -> Flags:
    cells = records.columns.get(column or "", [""] * len(records))
    return np.array([cell.lower() in ("true", "1", "1.0", "yes") for cell in cells], np.bool_)


def producing(records: Records, options: ReadingOptions) -> Flags:
    """Synchronous condensers are listed as generators too. A unit of which nothing is said may produce."""
    is_stated, is_able = np.zeros((2, len(records)), np.bool_)
    for column in filter(None, (first_of([name], records.columns) for name in _OUTPUT_COLUMNS)):
        output = amounts(records, column, options, default=np.nan)
        is_stated |= ~np.isnan(output)
        is_able |= np.abs(output) > 0 if column == "p_kw" else output > 0
    for name in _ABLE_COLUMNS:
        is_able |= says_yes(records, first_of([name], records.columns))
    is_able |= np.array(records.columns.get("control", ""), dtype=object) == "Slack"
    return is_able | ~is_stated


def sources(records: Records, bus: str, is_producing: Flags, is_alone: bool = True) -> Draft:
    """`is_alone`: nothing else supplies the network, so if no unit produces, the outputs mean nothing."""
    notices: list[str] = []
    running = _in_service(records, bus, notices)
    if (idle := running & ~is_producing).any() and ((running & is_producing).any() or not is_alone):
        which = records.where(np.flatnonzero(idle))
        notices.append(f"{records.origin}: units that produce nothing are no sources: {which}.")
        running &= is_producing
    nodes = Listing(records.origin, records.place_word)
    for node, rows in _by_bus(records, bus, running).items():
        nodes.add_node(records.places[rows[0]], node, {"isSource": True})
    notices.append(f"{records.origin}: buses made sources: {len(nodes.keys):,}.")
    return Draft([nodes.nodes(is_partial=True)], notices=notices)


def loads(records: Records, bus: str, demand: Floats) -> Draft:
    notices: list[str] = []
    running = _in_service(records, bus, notices)
    if negative := np.count_nonzero(running & (demand < 0)):
        notices.append(f"{records.origin}: negative loads taken as no demand: {negative:,}.")
    nodes, drawn = Listing(records.origin, records.place_word), np.maximum(demand, 0)
    for node, rows in _by_bus(records, bus, running).items():
        nodes.add_node(records.places[rows[0]], node, {"demand": float(drawn[rows].sum())})
    notices.append(f"{records.origin}: buses with the sum of their loads as demand: {len(nodes.keys):,}.")
    return Draft([nodes.nodes(is_partial=True)], notices=notices)


def _in_service(records: Records, bus: str, notices: list[str]) -> Flags:
    if (closed := out_of_service(records, notices)).any():
        notices.append(
            f"{records.origin}: rows out of service left out: {records.where(np.flatnonzero(closed))}."
        )
    return ~closed & np.array(list(map(bool, records.columns[bus])), np.bool_)


def _by_bus(records: Records, bus: str, among: Flags) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for record in np.flatnonzero(among).tolist():
        rows.setdefault(records.columns[bus][record], []).append(record)
    return rows
