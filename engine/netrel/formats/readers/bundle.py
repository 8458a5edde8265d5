"""A zip file or folder that holds one network: a file, a set of tables, or layers of a map."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from netrel.errors import InputError
from netrel.formats.columns.status import NOT_CURRENT
from netrel.formats.draft import Draft
from netrel.formats.quoting import some
from netrel.formats.readers import delimited, gis_files, unreadable
from netrel.formats.readers.detection import DRAWINGS, FORMATS, Reader, reader_of
from netrel.formats.source import Source
from netrel.formats.tables.sheets import Sheet, read_extra
from netrel.formats.tools.sets import read_set
from netrel.options.reading import ReadingOptions

_LINK_TABLES = ("links.csv", "edges.csv")
_EQUIPMENT = re.compile("(line|branch|cable|transformer|trafo|converter|pipe|pump)(e?s)?")
"""Tables of these are links too, beside one named links."""
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_VAGUE_SUFFIXES = (".json", ".xml", ".txt", ".net", ".m")
"""A file with one of these may be about anything."""
_SUFFIXES = {*_TABLE_SUFFIXES, *_VAGUE_SUFFIXES, *(suffix for _, own in FORMATS.values() for suffix in own)}
_NO_LINKS = re.compile("service|demand|traffic")
"""In the name of a table whose pairs of nodes are not the network's links."""


def is_companion(name: str) -> bool:
    return name.lower().endswith((*gis_files.COMPANIONS, *gis_files.INDEXES))


def layer_of(name: str) -> str:
    return re.sub(r"(?i)(\.shp)?\.\w+$", "", name)


def parse(source: Source, options: ReadingOptions) -> Draft:
    if {"mimetype", "content.xml"} <= source.members.keys():
        raise InputError(f"{source.name} is an OpenDocument file. Save it as xlsx or CSV.")
    source.offer_members()
    files, refusals = _readable(source, options)
    sheets = {
        name: delimited.sheet(file, options) for name, (file, reader) in files.items() if reader is delimited
    }
    drafts, others = read_set(list(sheets.values()), options, source.ledger)
    tables = {name: sheet for name, sheet in sheets.items() if sheet in others}
    main = [name for name in sheets if name not in tables]
    if len(drafts) > 1:
        raise _unclear(source)
    if not drafts and len(files) == 1 and not refusals:
        ((only, reader),) = files.values()
        return _with_notices([reader.parse(only, options)], [only])
    if not drafts:
        read = _network_files(source, files, tables, options)
        if not read:
            raise refusals[0] if refusals else _unclear(source)
        main, drafts = list(read), list(read.values())
    if len({PurePosixPath(name).parent for name in main if name in sheets}) > 1:
        raise _unclear(source)
    drafts += [read_extra(sheet, options) for name, sheet in tables.items() if name not in main]
    used = {records.origin for draft in drafts for records in draft.tables}
    return _with_notices(
        drafts, [file for name, (file, _) in files.items() if name in main or file.name in used]
    )


def _with_notices(drafts: list[Draft], files: list[Source]) -> Draft:
    draft = Draft.of(drafts)
    draft.notices[:0] = [notice for file in files for notice in file.notices]
    return draft


def _unclear(source: Source) -> InputError:
    step = "Name" if source.folder else "Unpack it and name"
    return InputError(
        f"{source.name} holds {some(source.members) or 'no files'}. {step} the network's files."
    )


def _readable(
    source: Source, options: ReadingOptions
) -> tuple[dict[str, tuple[Source, Reader]], list[InputError]]:
    """The files in a format that netrel reads, and why others that may be the network are not."""
    names = [
        name for name in source.members if not re.match(r"(?i)readme|licen[cs]e|\.", PurePosixPath(name).name)
    ]
    files, refusals = {}, []
    for name in names:
        path = PurePosixPath(re.sub(r"(?i)\.(gz|bz2|xz)$", "", name))
        try:
            if path.suffix.lower() in _SUFFIXES or len(names) == 1:
                file = source.members[name]()
                files[name] = file, reader_of(file, options)
            elif not is_companion(name):
                unreadable.refuse_by_name(Source(source.member_name(name), b""))
        except InputError as refusal:
            if len(names) == 1 or path.name.lower() in (*_LINK_TABLES, "nodes.csv") or _is_layer(path):
                raise
            refusals.append(refusal)
    for name in filter(is_companion, names):
        for layer, (file, _) in files.items():
            if file.suffix == ".shp" and layer_of(layer) == layer_of(name):
                source.ledger.use(source.member_name(name))
                if (suffix := PurePosixPath(name).suffix.lower()) in gis_files.COMPANIONS:
                    file.companions[suffix] = source.members[name]()
    return files, refusals


def _is_layer(path: PurePosixPath) -> bool:
    """Without it, the other layers would pass for the whole network."""
    return any(path.suffix.lower() in suffixes for reader, suffixes in FORMATS.values() if reader in DRAWINGS)


def _is_outdated(name: str, names: Collection[str]) -> bool:
    """By its name, beside others whose names do not say so."""
    marked = {other for other in names if NOT_CURRENT.search(PurePosixPath(other).name)}
    return name in marked and not marked.issuperset(names)


def _network_files(
    source: Source, files: dict[str, tuple[Source, Reader]], tables: dict[str, Sheet], options: ReadingOptions
) -> dict[str, Draft]:
    """Those that list the nodes and links. Other tables can then only add data to them."""
    plain = {name: PurePosixPath(name).name.lower() for name in tables}
    if any(name in _LINK_TABLES for name in plain.values()):
        chosen = [
            name
            for name, sheet in tables.items()
            if plain[name] in (*_LINK_TABLES, "nodes.csv")
            or (_EQUIPMENT.fullmatch(sheet.title) and delimited.lists_links(files[name][0], options))
        ]
        return {name: delimited.parse(files[name][0], options) for name in chosen}
    read = {}
    for name, (file, reader) in files.items():
        if reader is not delimited and not _is_outdated(name, files):
            try:
                read[name] = reader.parse(file, options)
            except InputError as refusal:
                if file.suffix not in (*_VAGUE_SUFFIXES, ".xlsx"):
                    raise
                source.notices.append(f"A file that cannot be read is left out. {refusal}")
    layers = [layer_of(name) for name in read if files[name][1] in DRAWINGS]
    wholes = [name for name in read if files[name][1] not in DRAWINGS and read[name].links]
    # A workbook beside a model holds data on it.
    if books := [name for name in wholes if read[name].links[0].is_table and (layers or wholes[1:])]:
        for records in (records for name in books for records in read[name].tables):
            records.is_extra = True
    count = len(wholes) - len(books) + bool(layers)
    # One layer in two formats would double every link.
    if count > 1 or (books and not count) or len(set(layers)) < len(layers):
        raise _unclear(source)
    if not any(draft.links for draft in read.values()):
        for name, sheet in tables.items():
            if delimited.lists_links(files[name][0], options) and not (
                _NO_LINKS.search(sheet.title) or _is_outdated(name, files)
            ):
                read[name] = delimited.parse(files[name][0], options)
        if len(listings := [name for name, draft in read.items() if draft.links]) > 1:
            source.notices.append(f"{source.name}: read {some(listings, 20)} together.")
    return read if any(draft.links for draft in read.values()) else {}
