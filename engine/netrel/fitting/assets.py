"""The register of whatever is given as the assets: a table, rows, a network, or a network's files."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.fitting.fault_log import FaultLog
from netrel.fitting.register import Register, id_columns, length_column, no_ids, register_of_table
from netrel.fitting.roles import candidates, check_named, for_network, is_declined
from netrel.fitting.tables import as_text, best_table, sheets_in, table_of_rows
from netrel.formats.columns.meanings import FAILURE_DATA
from netrel.formats.columns.names import end_columns, names_geometry
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.formats.reading import read
from netrel.network import Network, as_network
from netrel.network.properties import FAILURE_PROPERTIES, Column, plain_values
from netrel.options.reading import ReadingOptions

_CUT = "junctions made"
"""A network shows that its lines were cut only in its notices."""


def read_assets(assets: Any, log: FaultLog, options: ReadingOptions, notices: list[str]) -> Register:
    named = {cell for key in log.keys for cell in log.records.columns[key]}
    if isinstance(assets, str | os.PathLike):
        assets = [assets]
    if isinstance(assets, Network) or hasattr(assets, "is_multigraph"):
        return _of_network(as_network(assets), named, options, notices)
    is_paths = isinstance(assets, list | tuple) and assets and isinstance(assets[0], str | os.PathLike)
    if not is_paths:
        return register_of_table(table_of_rows(assets, "the assets"), named, options, notices)

    def score(names: list[str]) -> int:
        has_ids = bool(id_columns(names, options) or end_columns(names, options))
        return has_ids * (
            1 + bool(length_column(names, options)) + bool(candidates("installed", names, options))
        )

    reading, said = for_network(options, log.records.columns), list[str]()
    is_one_file = len(assets) == 1 and not os.fspath(assets[0]).startswith("topohub:")
    sheets = sheets_in(assets[0], options, said) if is_one_file else []
    # One workbook may hold both the assets and the log.
    if others := [sheet for sheet in sheets if sheet.origin != log.records.origin]:
        if len(others) < len(sheets):
            reading = reading.model_copy(update={"sheets": tuple(sheet.title for sheet in others)})
        sheets = others
    table = best_table(sheets, score, said) if sheets else None
    if sheets and table is None and not any(_lists_links(sheet.names, options) for sheet in sheets):
        check_named(["id"], sheets[0].names, sheets[0].origin, options)
        where = f"{sheets[0].origin}, {sheets[0].blank.place_word} {sheets[0].heading[0]}"
        raise no_ids(where, sheets[0].names)
    if table is None or any(
        _lists_links(names, options) for names in (list(table.columns), *(s.names for s in sheets))
    ):
        try:
            network = read(assets, **reading.given())
        except InputError as error:
            if table is None or not id_columns(list(table.columns), options):
                raise
            said.append(f"{table.origin} is read as a plain register, since it is no network: {error}")
        else:
            return _of_network(network, named, options, notices)
    notices += said
    return register_of_table(table, named, options, notices)


def _lists_links(names: list[str], options: ReadingOptions) -> bool:
    is_drawn = any(map(names_geometry, names)) and not length_column(names, options)
    return is_drawn or end_columns(names, options) is not None


def _of_network(network: Network, named: set[str], options: ReadingOptions, notices: list[str]) -> Register:
    """Of its links, or of its nodes if the log names more of those."""
    notices += network.notices
    node_ids = list(map(as_text, network.node_ids))
    line_ids = _ids_in_the_file(network, named)
    link_key, link_keys = _best_keys(line_ids, network.link_properties, named, options)
    node_key, node_keys = _best_keys(node_ids, network.node_properties, named, options)
    are_links = network.link_count and len(named.intersection(link_keys)) >= len(
        named.intersection(node_keys)
    )
    ids, key, keys, properties, others = (
        (line_ids, link_key, link_keys, network.link_properties, node_ids)
        if are_links
        else (node_ids, node_key, node_keys, network.node_properties, line_ids)
    )
    origin, numbers = (
        network.name or "the network",
        network.link_numbers if are_links else network.node_numbers,
    )
    if key is not None:
        notices.append(f"{origin}: the log's assets are found by {quoted(key)}.")
    is_numbered = bool(are_links) and ids == list(map(str, range(len(ids))))
    by_ends = is_numbered and _can_match_by_ends(network, keys)
    if is_numbered and not by_ends and key is not None:
        ids = [name or number for name, number in zip(keys, ids, strict=True)]
        flag = f"--columns {quoted('linkId=' + key)}"
        notices.insert(0, f"The rates are listed by {quoted(key)}, so give {flag} to the analysis.")
    positions: dict[str, int] = {}
    asset_of = np.array([positions.setdefault(name, len(positions)) for name in ids], np.int64)
    firsts = np.unique(asset_of, return_index=True)[1]
    km = np.bincount(asset_of, numbers("lengthKm"))
    is_part = np.array(
        [name.startswith(f"{line}:") for name, line in zip(network.link_ids, line_ids, strict=True)]
    )
    records = Records(
        origin=origin,
        places=ids,  # type: ignore[arg-type]  # A network's elements are found by id, and not by line.
        place_word="link" if are_links else "node",
        columns={name: list(map(as_text, plain_values(column))) for name, column in properties.items()},
    )
    register = Register(
        records.rows(firsts),
        list(positions),
        [keys[first] for first in firsts.tolist()],
        np.where((km > 0) & (not is_declined("lengthKm", options)), km, np.nan),
        np.maximum(np.bincount(asset_of, ~is_part), 1) if are_links else np.ones(len(ids)),
        {name: numbers(name)[firsts] for name in FAILURE_PROPERTIES if name in properties},
        other_ids=frozenset(others),
    )
    # Under the heading "id", the readers could not tell whether the rows are about nodes or links.
    if 2 * len(register.other_ids.intersection(positions)) > len(positions):
        register = replace(register, id_heading="linkId" if are_links else "nodeId")
    if by_ends:
        sources, targets = ([node_ids[node] for node in side] for side in network.link_ends.T.tolist())
        return replace(register, ends={"source": sources, "target": targets}, id_heading="id")
    return register


def _can_match_by_ends(network: Network, keys: Sequence[str]) -> bool:
    """Links that are merely numbered may have no ids in their file, so a table must name their ends.

    But that table is read as more links if they have failure data, or were cut from longer lines.
    """
    has_data = not network.link_properties.keys().isdisjoint(FAILURE_DATA)
    was_cut = any(_CUT in notice for notice in network.notices)
    return not has_data and not was_cut and len(set(keys)) == len(keys)


def _best_keys(
    ids: list[str], properties: Mapping[str, Column], named: set[str], options: ReadingOptions
) -> tuple[str | None, Sequence[str]]:
    """The ids, or the property of which the log names more."""
    choices: dict[str | None, list[str]] = {None: ids}
    for name in candidates("id", properties, options):
        choices[name] = list(map(as_text, plain_values(properties[name])))
    if "id" in options.columns and len(choices) > 1:
        del choices[None]
    return max(choices.items(), key=lambda choice: len(named.intersection(choice[1])))


def _ids_in_the_file(network: Network, named: set[str]) -> list[str]:
    """Reading cuts a drawn line L into L:1 and L:2, and calls a second L L#2. A log knows only L."""
    ids = list(network.link_ids)
    present = set(ids)
    is_drawn = not network.node_properties.keys().isdisjoint(("latitude", "x"))
    pattern = re.compile(r"(.+)([#:])\d+" if is_drawn else r"(.+)(#)\d+")
    split = {name: found for name in ids if (found := pattern.fullmatch(name))}
    if not named.isdisjoint(split):
        return ids
    parts = Counter(found[1] for found in split.values())
    whole = {
        name: found[1]
        for name, found in split.items()
        if (found[1] in present if found[2] == "#" else parts[found[1]] > 1 and f"{found[1]}:1" in present)
    }
    return [whole.get(name, name) for name in ids]
