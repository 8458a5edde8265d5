"""Tells a table with a device in each row, such as WNTR's valve layer, from one of nodes or links."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from netrel.formats.assembly.fitting import listed_ends
from netrel.formats.columns.device_names import (
    SAYS_DEVICES,
    DeviceColumn,
    device_column,
    is_plain_kind,
    is_remote,
    says_tie,
    truth,
)
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import find, first_of, is_declined, link_key_column, squashed, words
from netrel.formats.draft import Draft, LinkData, Links, Nodes, Records
from netrel.network.properties import LINK_NUMBERS, Column
from netrel.options.reading import ReadingOptions

_NODES = words(
    "node nodeid atnode bus busid atbus junction junctionid atjunction nodename busname nearnode at end side "
    "location"
)
_KINDS = words("devicetype switchtype valvetype type kind device devicekind switchgear equipment")
_STATES = words(
    "normalstate normalstatus normalposition normally normallyclosed closed isclosed open isopen state "
    "position status"
)
_CONTROLS = words("control controltype controlmode operation operatedby")
DEVICE_TIMES = ("switchingHours", "remoteHours")
_OWN_IDS = words("id name column1 index no number unnamed0")


@dataclass
class DeviceTable:
    rows: Records
    node_column: str | None
    """If None, each device is at the first of its row's ends."""
    link_column: str | None = None
    ends: list[tuple[str, str]] | None = None
    link_ids: Column | None = None

    @property
    def title(self) -> str:
        return squashed(PurePath(self.rows.origin).name)


def kind_column(rows: Records) -> str | None:
    return first_of(_KINDS, rows.columns)


def state_column(rows: Records) -> str | None:
    return first_of(_STATES, rows.columns)


def has_link_numbers(rows: Records, options: ReadingOptions) -> bool:
    """Such as lengths and rates, which a table that is only about devices does not have."""
    return any(meaning_of(name, rows.columns, options) for name in LINK_NUMBERS if name not in DEVICE_TIMES)


def flag_columns(rows: Records, options: ReadingOptions) -> dict[str, str]:
    """Columns of yes and no that say what a row's device is, with the property of each."""
    chosen = {find(column, rows.columns): key for key, column in options.columns.items()}
    flags = {}
    for name, cells in rows.columns.items():
        named = device_column(name)
        holds = chosen.get(name) or (named.holds if named and named.side is None else "")
        if holds == "normallyOpen" or (
            holds in ("breakerAt", "switchAt", "recloserAt")
            and all(truth(cell) is not None for cell in set(cells))
        ):
            flags[name] = holds
    return flags


def remote_column(rows: Records, options: ReadingOptions) -> str | None:
    """The column that says whether a row's device is worked from afar."""
    if is_declined("remoteAt", options):
        return None
    named = (
        name
        for name in rows.columns
        if device_column(name) == DeviceColumn("remoteAt") and name != "remoteAt"
    )
    control = first_of(_CONTROLS, rows.columns)
    if control and any(is_remote(cell) is None for cell in set(rows.columns[control])):
        control = None
    return find(options.columns.get("remoteAt"), rows.columns) or next(named, control)


def take_by_ends(draft: Draft, options: ReadingOptions) -> list[DeviceTable]:
    """Takes from the draft the tables whose rows name a link by its ends, the device's own end first."""
    found: list[DeviceTable] = []
    if options.repeated_links == "keep":
        return found
    for links in sorted(draft.links, key=len):
        others = [other for other in draft.links if other is not links]
        if not (others and links.is_table and len(links) and _is_about_devices(links, options)):
            continue
        known = set(map(frozenset, listed_ends(others)))
        if 2 * sum(frozenset(pair) in known for pair in links.ends) > len(links):
            node = first_of(_NODES, links.columns)
            if node and 2 * sum(map(tuple.__contains__, links.ends, links.columns[node])) <= len(links):
                node = node if squashed(node) != "location" else None
            found.append(DeviceTable(links, node, ends=links.ends, link_ids=links.ids))
            draft.links = others
    return found


def _is_about_devices(links: Links, options: ReadingOptions) -> bool:
    if has_link_numbers(links, options):
        return False
    flags, kind = flag_columns(links, options), kind_column(links)
    known = *flags, kind, remote_column(links, options)
    if any(name not in known and device_column(name) for name in links.columns):
        return False
    if kind and all(map(is_plain_kind, set(links.columns[kind]))):
        return True
    kinds = [holds for holds in flags.values() if holds != "normallyOpen"]
    title = squashed(PurePath(links.origin).name)
    if not kinds:
        return not kind and SAYS_DEVICES.search(title) is not None and bool(state_column(links) or not flags)
    # Otherwise each row is a link, and a "no" under Breaker says that it has none, not that it has a switch.
    return kinds == ["breakerAt"] and bool(
        state_column(links) or "switch" in title or len(set(links.ends)) < len(links)
    )


def take_by_ids(draft: Draft, options: ReadingOptions) -> list[DeviceTable]:
    """Takes from the draft the tables whose rows name a link by its id, and one of its ends."""
    found = []
    tables: list[Nodes | LinkData] = [*draft.nodes, *draft.link_data]
    for table in tables:
        if table.is_table and draft.links and (devices := _by_ids(table, draft.links, options)):
            found.append(devices)
            draft.nodes = [nodes for nodes in draft.nodes if nodes is not table]
            draft.link_data = [data for data in draft.link_data if data is not table]
    return found


def _by_ids(table: Nodes | LinkData, listings: list[Links], options: ReadingOptions) -> DeviceTable | None:
    if isinstance(table, LinkData) and table.ends is not None:
        return None
    # The column that the table was first keyed by is no longer among its columns.
    columns = dict.fromkeys(table.all_names - table.columns.keys(), table.ids or ()) | table.columns
    link = link_key_column(columns, options)
    node = find(options.columns.get("nodeId"), columns)
    if node is None or squashed(node) in _OWN_IDS:
        node = first_of(_NODES, columns)
    if link is None or node is None or link == node or not len(table):
        return None
    rows = replace(Records(**table.common_fields()), columns=columns)
    devices = DeviceTable(rows, node, link, link_ids=columns[link])
    others = [name for name in columns if name not in (link, node) and squashed(name) not in _OWN_IDS]
    if not others and squashed(link).startswith(("link", "pipe")):
        return devices
    if any(meaning_of(name, others, options) for name in ("demand", "customers", "isSource")):
        return None

    ends_of = {
        identifier: pair
        for links in listings
        for identifier, pair in zip(links.ids or (), links.ends, strict=False)
    }
    kind = kind_column(rows)
    kinds = set(columns[kind]) if kind else set()
    is_said = any(SAYS_DEVICES.search(squashed(name)) or device_column(name) for name in others)
    is_said |= any(is_plain_kind(cell) or says_tie(cell) for cell in kinds)
    is_said |= SAYS_DEVICES.search(devices.title) is not None
    at_ends = sum(
        at in ends_of.get(key, ()) or (key in ends_of and at.lower() in ("from", "to", "both"))
        for key, at in zip(columns[link], columns[node], strict=True)
    )
    if isinstance(table, LinkData) and has_link_numbers(table, options):
        return None
    if is_said:
        is_known = 2 * sum(key in ends_of for key in columns[link]) > len(table)
        return devices if at_ends or (is_known and squashed(node) != "location") else None
    # A table of nodes may name the line that feeds each, but lists none twice and has more to say.
    time = meaning_of("switchingHours", others, options)
    is_bare = set(others) <= {state_column(rows), time and time.column}
    is_repeated = isinstance(table, Nodes) and len(set(table.ids)) < len(table)
    return devices if 2 * at_ends > len(table) and (is_bare or is_repeated) else None
