"""One network from the files that a planner names."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from netrel.errors import InputError
from netrel.formats.assembly.networks import tell_files_apart
from netrel.formats.assembly.whole import assemble
from netrel.formats.class_table import with_classes
from netrel.formats.columns.meanings import check_roles
from netrel.formats.columns.names import find, is_declined
from netrel.formats.draft import Draft
from netrel.formats.ledger import Ledger
from netrel.formats.maps.frames import stated_crs
from netrel.formats.maps.well_known import read_geometry_columns
from netrel.formats.quoting import quoted, some
from netrel.formats.readers.detection import check_format
from netrel.formats.readers.gathering import read_files
from netrel.formats.tools.cineldi import with_reclosers
from netrel.formats.tools.conventions import apply_conventions
from netrel.network import Network
from netrel.options.reading import ReadingOptions

Location = str | os.PathLike[str]


def read(*paths: Location | Iterable[Location], **reading_options: Any) -> Network:
    """One network from one or more files, such as a link table and a node table.

    A path may also be "topohub:GROUP/NAME". The options are those of `ReadingOptions`. Whatever was
    assumed, folded or left out is listed in the network's `notices`.

    >>> read("topohub:sndlib/polska")
    <Network 'polska': 12 nodes, 18 links>
    """
    return read_accounted(paths, ReadingOptions.of(**reading_options), Ledger())


def read_accounted(
    paths: Iterable[Location | Iterable[Location]], options: ReadingOptions, ledger: Ledger
) -> Network:
    check_roles(options)
    check_format(options)
    stated_crs(options)
    locations = [
        os.fspath(path)
        for item in paths
        for path in ([item] if isinstance(item, str | os.PathLike) else item)
    ]
    if not locations:
        raise InputError("Name at least one file to read.")
    if len(set(map(os.path.abspath, locations))) < len(locations):
        raise InputError("A file is named twice, which would double its links. Name each once.")
    with _without_collecting():
        return _network(locations, options, ledger)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes millions of lists and next to no cycles, and the collector would walk them many times."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _network(locations: list[str], options: ReadingOptions, ledger: Ledger) -> Network:
    drafts = read_files(locations, options, ledger)
    for records in (records for draft in drafts for records in draft.tables):
        ledger.columns.setdefault(records.origin, {}).update(records.examples())
    tell_files_apart(drafts, options)
    whole = Draft.of(drafts)
    for refusal in (table.refusal for table in whole.class_tables if table.refusal and not whole.links):
        raise refusal
    used = (*whole.tables, *(table.records for table in whole.class_tables))
    whole.notices += ledger.notices((records.origin for records in used), whole.notices)
    if not whole.tables:
        raise InputError(
            f"{Path(locations[0]).name} holds no nodes or links. {' '.join(whole.notices)}".strip()
        )
    _check_named_columns(whole, options)
    apply_conventions(whole, options)
    read_geometry_columns(whole, options)
    network = with_reclosers(assemble(whole, options), options)
    if not whole.links and not network.node_properties.keys() & {"latitude", "y", "demand", "isSource"}:
        raise InputError(
            f"{whole.nodes[0].origin}: cannot tell a link's ends among "
            f"{some(whole.nodes[0].columns, 12) or 'its columns'}. Name them, as in "
            "--columns source=NAME,target=NAME. If it lists nodes, give the file of links with it."
        )
    return with_classes(network, whole.class_tables, options)


def _check_named_columns(draft: Draft, options: ReadingOptions) -> None:
    tables = (*draft.tables, *(table.records for table in draft.class_tables))
    present = sorted({name for records in tables for name in (*records.all_names, *records.columns)})
    chosen = [column for name, column in options.columns.items() if not is_declined(name, options)]
    for column in (*chosen, *options.units):
        if find(column, present) is None:
            raise InputError(
                f"No file has a column {quoted(column)}. There are: {some(present, 30) or 'none'}."
            )
