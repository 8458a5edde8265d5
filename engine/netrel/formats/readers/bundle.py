"""A zip file that holds one network file, or a zip file or folder with nodes.csv and links.csv."""

from pathlib import PurePosixPath

from netrel.errors import InputError
from netrel.formats.quoting import some
from netrel.formats.source import Source

TABLES = ("nodes.csv", "links.csv", "edges.csv")


def unpack(source: Source) -> list[Source]:
    if {"mimetype", "content.xml"} <= source.members.keys():
        raise InputError(f"{source.name} is an OpenDocument file. Save it as xlsx or CSV.")
    names = [name for name in source.members if PurePosixPath(name).name.lower() in TABLES]
    if not names and source.folder is None:
        names = [name for name in source.members if not PurePosixPath(name).name.lower().startswith("readme")]
        names = names if len(names) == 1 else []
    if not names or len({PurePosixPath(name).parent for name in names}) > 1:
        step = "Name" if source.folder else "Unpack it and name"
        raise InputError(
            f"{source.name} holds {some(source.members) or 'no files'}. {step} the network's files."
        )
    return [source.members[name]() for name in names]
