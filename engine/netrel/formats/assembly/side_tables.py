"""Tells tables that add data to another file's nodes or links from those that list more of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice

from netrel.errors import InputError
from netrel.formats.assembly.device_rows import as_link_data
from netrel.formats.assembly.device_tables import has_link_numbers, take_by_ends, take_by_ids
from netrel.formats.assembly.extras import drop_unrelated
from netrel.formats.assembly.fitting import node_names
from netrel.formats.columns.device_columns import candidates, columns_with_devices
from netrel.formats.columns.meanings import FAILURE_DATA, meaning_of
from netrel.formats.columns.names import find, link_key_column, squashed
from netrel.formats.draft import Draft, LinkData, Links, Nodes, Records
from netrel.formats.quoting import quoted, some
from netrel.network.properties import Column
from netrel.options.reading import ReadingOptions

_SAMPLE = 200
"""Rows that decide whether a table lists another's links again."""
_EITHER_KIND = ("id", "code", "name", "label")
"""Columns that may identify nodes or links."""


def sort_side_tables(draft: Draft, options: ReadingOptions) -> None:
    """Moves the tables that describe links listed elsewhere to `draft.link_data`."""
    if len(draft.links) + len(draft.nodes) + len(draft.link_data) > 1:
        _resolve_names(draft, options)
        devices = take_by_ends(draft, options)
        _find_by_ends(draft, options)
        devices += take_by_ids(draft, options)
        _find_by_ids(draft, options)
        drop_unrelated(draft)
        names = node_names(draft, options) if devices else {}
        draft.link_data += [
            as_link_data(table, draft.links, names, options, draft.notices) for table in devices
        ]


def _has_failure_data(records: Records, options: ReadingOptions) -> bool:
    return any(meaning_of(name, records.columns, options) for name in FAILURE_DATA)


def _has_switching_data(links: Links, options: ReadingOptions) -> bool:
    if meaning_of("switchingHours", links.columns, options):
        return True
    is_named = any(candidates(links.columns, options))
    return is_named and bool(columns_with_devices(links.columns, links.ends, options))


def _resolve_names(draft: Draft, options: ReadingOptions) -> None:
    """Beside a GML file or a MATPOWER case, whose ids are mere numbers, a table may call nodes by name."""
    node_tables = [nodes for nodes in draft.nodes if nodes.is_table]
    link_tables = [links for links in draft.links if links.is_table]
    if not node_tables and not link_tables:
        return
    listed = [nodes for nodes in draft.nodes if not nodes.is_table]
    named = [
        (str(name), node)
        for nodes in listed
        if (meaning := meaning_of("name", nodes.columns, options))
        for name, node in zip(nodes.columns[meaning.column], nodes.ids, strict=True)
    ]
    uses, ids = Counter(name for name, _ in named), set(chain.from_iterable(nodes.ids for nodes in listed))
    id_of = {name: node for name, node in named if name not in ids}

    def resolved(table: Records, cells: Sequence[str]) -> list[str]:
        for record, cell in enumerate(cells):
            if cell in id_of and uses[cell] > 1:
                alike = some(node for name, node in named if name == cell)
                raise table.error(record, f"several nodes are named {quoted(cell)}. Give an id: {alike}.")
        if not id_of.keys().isdisjoint(cells):
            draft.notices.append(
                f"{table.origin}: nodes are matched to {listed[0].origin} by their names or numbers."
            )
        return [id_of.get(cell, cell) for cell in cells]

    # pandas writes a column of whole numbers with a gap in it as 1.0, 2.0.
    if all(node.isdigit() for node in ids):
        id_of |= {f"{node}.0": node for node in ids}
    if id_of:
        for nodes in node_tables:
            nodes.ids = resolved(nodes, nodes.ids)
        for links in link_tables:
            links.sources = resolved(links, links.sources)
            links.targets = resolved(links, links.targets)


def _find_by_ends(draft: Draft, options: ReadingOptions) -> None:
    if len(draft.links) < 2:
        return
    switched = {id(links) for links in draft.links if links.is_table and _has_switching_data(links, options)}
    longest = max(map(len, draft.links))

    def rank(links: Links) -> tuple[bool, bool, int, bool]:
        """Network files come first, then tables without data: later ones may describe earlier ones."""
        has_rates = links.is_table and _has_failure_data(links, options)
        is_extract = id(links) in switched and len(links) < longest and not has_link_numbers(links, options)
        return links.is_extra, links.is_table, 2 if is_extract else has_rates, id(links) in switched

    ordered = sorted(draft.links, key=rank)
    listings: list[Links] = []
    for links in ordered:
        repeated = _repeated_in(listings, links)
        if not repeated or (links.physical and repeated.physical and links.is_table):
            listings.append(links)
            continue
        adds_data = links.is_table and (
            not repeated.is_table
            or (_has_failure_data(links, options) and not _has_failure_data(repeated, options))
            or (
                id(links) in switched
                and id(repeated) not in switched
                and len(links) <= len(repeated)
                and not _has_failure_data(links, options)
            )
        )
        if adds_data and options.repeated_links != "keep":
            draft.link_data.append(LinkData(ids=links.ids, ends=links.ends, **links.common_fields()))
            continue
        listings.append(links)
        if links.is_extra or (links.physical and "/" in links.origin):
            continue
        draft.notices.append(
            f"{links.origin} mostly joins the same nodes as {repeated.origin}, and its links are counted as "
            "parallel ones. If they are the same links, leave one of the two out."
        )
    draft.links = [links for links in draft.links if any(links is kept for kept in listings)]


def _repeated_in(listings: list[Links], links: Links) -> Links | None:
    """The listing with most of the pairs that `links` joins, if the listings have more than half of them."""
    sample = list(islice(zip(links.sources, links.targets, strict=True), _SAMPLE))
    both_ways = {pair for ends in sample if all(ends) for pair in (ends, ends[::-1])}
    shared = [both_ways.intersection(zip(other.sources, other.targets, strict=True)) for other in listings]
    known = set(chain.from_iterable(shared))
    if 2 * sum(ends in known or ends[::-1] in known for ends in sample) <= len(sample):
        return None
    return max(zip(listings, shared, strict=True), key=lambda found: len(found[1]))[0]


def _find_by_ids(draft: Draft, options: ReadingOptions) -> None:
    """A table with a column such as ID or Name was taken for one of nodes, but may be about links."""
    if all(links.ids is None for links in draft.links):
        return
    for nodes in [nodes for nodes in draft.nodes if nodes.is_table and nodes.id_column]:
        if data := _as_link_data(draft, nodes, options):
            draft.link_data.append(data)
            draft.nodes = [other for other in draft.nodes if other is not nodes]


def _as_link_data(draft: Draft, nodes: Nodes, options: ReadingOptions) -> LinkData | None:
    columns = {str(nodes.id_column): nodes.ids} | nodes.columns
    key = find(options.columns.get("linkId"), columns)
    if key is None or any(find(key, links.all_names) for links in draft.links):
        devices = [meant for _, named, meant in candidates(nodes.columns, options) if named.holds != "state"]
        has_times = meaning_of("switchingHours", nodes.columns, options) is not None
        is_data = _has_failure_data(nodes, options) or has_times or any(devices)
        key = _guessed_link_key(draft, nodes, columns, is_data) if is_data or devices else None
    if key is None:
        return None
    ids = list(columns.pop(key))
    return replace(LinkData(ids=ids, **nodes.common_fields()), columns=columns)


def _guessed_link_key(draft: Draft, nodes: Nodes, columns: dict[str, Column], is_data: bool) -> str | None:
    key = link_key_column(columns, ReadingOptions())
    if key is None and squashed(str(nodes.id_column)) in _EITHER_KIND:
        key = nodes.id_column
    if key is None or not _mostly_among(columns[key], (links.ids or () for links in draft.links)):
        return None
    if not _mostly_among(
        nodes.ids, (side for links in draft.links for side in (links.sources, links.targets))
    ):
        return key
    # MATPOWER and EPANET number nodes and links apart, and have no place for failure data of either.
    if is_data and key == nodes.id_column and any(links.physical for links in draft.links):
        raise InputError(
            f"{nodes.origin}: its ids fit both nodes and links. Say which they are: --columns "
            f"{quoted(f'nodeId={key}')} or {quoted(f'linkId={key}')}."
        )
    return None


def _mostly_among(cells: Column, lists: Iterable[Sequence[str]]) -> bool:
    distinct = set(cells)
    return 2 * len(distinct.intersection(chain.from_iterable(lists))) > len(distinct)
