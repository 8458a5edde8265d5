"""What some files would be read as, with their columns, for a planner to confirm or correct."""

from collections.abc import Iterable

from netrel.errors import InputError
from netrel.formats.inspection import Inspection
from netrel.formats.ledger import Ledger, UnknownColumnsError
from netrel.formats.reading import Location, read_accounted
from netrel.options.reading import ReadingOptions
from netrel.record import Record


class Preview(Record):
    inspection: Inspection | None = None
    """Null if the files cannot be read as they are."""
    problem: str | None = None
    """Why not."""
    columns: dict[str, dict[str, str]]
    """By table, each column with its first value."""


def preview(paths: Iterable[Location], options: ReadingOptions) -> Preview:
    ledger = Ledger()
    try:
        network = read_accounted(paths, options, ledger)
    except InputError as error:
        columns = error.columns if isinstance(error, UnknownColumnsError) else ledger.columns
        return Preview(problem=str(error), columns=columns)
    return Preview(inspection=Inspection.of_network(network), columns=ledger.columns)
