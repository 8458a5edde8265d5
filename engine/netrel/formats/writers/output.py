"""The table of export formats, and the files that each is written to."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from netrel.errors import InputError
from netrel.formats.writers import documents, graphml, tables
from netrel.formats.writers.contents import Contents, Results
from netrel.network import Network

WRITERS: dict[str, Callable[[Contents], bytes]] = {
    "csv": tables.csv_archive,
    "xlsx": tables.workbook,
    "graphml": graphml.document,
    "geojson": documents.geojson,
    "json": documents.node_link,
}


def format_of(path: Path | None, output_format: str | None) -> str:
    """The format asked for, or else the one that the path's suffix names."""
    suffix = "json" if path is None else path.suffix.lower().removeprefix(".")
    chosen = (output_format or ("csv" if suffix == "zip" else suffix)).lower()
    if chosen not in WRITERS:
        problem = (
            f"There is no format {output_format!r}"
            if output_format
            else f"{str(path)!r} names no format that netrel writes"
        )
        raise InputError(f"{problem}. Give --format, or a suffix: {', '.join(WRITERS)}.")
    return chosen


def export(network: Network, output_format: str, analysis: Results = None) -> bytes:
    """The content of one file. For csv that is a zip file, with links.csv and nodes.csv in it."""
    return WRITERS[format_of(None, output_format)](Contents.of(network, analysis))


def geojson_features(network: Network, analysis: Results = None) -> dict[str, Any]:
    """The GeoJSON export, before it is serialised."""
    return documents.feature_collection(Contents.of(network, analysis))


def link_table(network: Network, analysis: Results = None) -> bytes:
    """The CSV export's links.csv alone."""
    return tables.csv_files(Contents.of(network, analysis))["links.csv"]


def write(
    network: Network, path: str | os.PathLike[str], analysis: Results = None, output_format: str | None = None
) -> list[Path]:
    """Writes the export, and returns the files written.

    CSV takes a file for each table: grid.csv for links and grid.nodes.csv beside it, or all in grid.zip,
    or all in a folder if the path has no suffix.
    """
    path = Path(path)
    chosen = format_of(path, output_format)
    if _is_one_file(path, chosen):
        files = {path: export(network, chosen, analysis)}
    else:
        parts = tables.csv_files(Contents.of(network, analysis))
        files = {_table_path(path, name): content for name, content in parts.items()}
    for target, content in files.items():
        replace_file(target, content)
    return list(files)


def targets(path: Path, output_format: str) -> list[Path]:
    """The files that `write` may replace."""
    return (
        [path]
        if _is_one_file(path, output_format)
        else [_table_path(path, name) for name in tables.CSV_NAMES]
    )


def _is_one_file(path: Path, output_format: str) -> bool:
    return output_format != "csv" or path.suffix.lower() == ".zip"


def _table_path(path: Path, table: str) -> Path:
    if not path.suffix:
        return path / table
    return path if table == "links.csv" else path.with_suffix(f".{table}")


def replace_file(path: Path, content: bytes) -> None:
    """A failure half way leaves what was there before."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # A pipe or device is written to, never replaced.
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {str(path)!r}: {error.strerror}.") from None
