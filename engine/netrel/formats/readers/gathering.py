"""Reads the files that a planner names, some of which may only make sense together."""

from pathlib import Path

from netrel.formats.draft import Draft
from netrel.formats.ledger import Ledger
from netrel.formats.readers import bundle, delimited, gis_files, topohub
from netrel.formats.readers.detection import is_bundle, reader_of
from netrel.formats.source import Source
from netrel.formats.tools.sets import read_set
from netrel.options.reading import ReadingOptions


def read_files(locations: list[str], options: ReadingOptions, ledger: Ledger) -> list[Draft]:
    """In the order given, except that a program's set of tables comes first."""
    paths = {location: Path(location) for location in locations if not location.startswith(topohub.PREFIX)}
    layers = {path.with_suffix("") for path in paths.values() if path.suffix.lower() == ".shp"}
    sources = {
        location: _open(path, options, ledger)
        for location, path in paths.items()
        if not (bundle.is_companion(path.name) and path.with_name(bundle.layer_of(path.name)) in layers)
    }
    readers = {key: reader_of(source, options) for key, source in sources.items() if not is_bundle(source)}
    sheets = {key: delimited.sheet(sources[key], options) for key in readers if readers[key] is delimited}
    ledger.offer("The files given", "tables", {source.name: source.name for source in sources.values()})
    drafts, others = read_set(list(sheets.values()), options, ledger)
    if drafts:
        drafts[0].name = sources[next(key for key in sheets if sheets[key] not in others)].stem
        drafts[0].notices[:0] = [
            note for key in sheets if sheets[key] not in others for note in sources[key].notices
        ]
    for location in locations:
        if location not in paths:
            drafts.append(topohub.load(location, options))
        elif location in sources and (location not in sheets or sheets[location] in others):
            source = sources[location]
            draft = (
                readers[location].parse(source, options)
                if location in readers
                else bundle.parse(source, options)
            )
            draft.name, draft.notices[:0] = source.stem, source.notices
            ledger.use(source.name)
            drafts.append(draft)
    return drafts


def _open(path: Path, options: ReadingOptions, ledger: Ledger) -> Source:
    source = Source.open(path, options.encoding, ledger)
    if gis_files.matches(source) and source.suffix == ".shp":
        for suffix in gis_files.COMPANIONS:
            for beside in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
                if beside.is_file():
                    source.companions[suffix] = Source.open(beside, options.encoding, ledger)
    return source
