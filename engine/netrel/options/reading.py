"""What a file leaves open, and its reader would otherwise have to assume."""

from typing import Literal, Self

from pydantic import Field

from netrel.options.numbers import Amount, Hours
from netrel.record import Record


class ReadingOptions(Record):
    input_format: str | None = None
    """The files' format, such as gml or epanet. By default it is told from the content."""
    encoding: str | None = None
    """Text encoding, such as cp1250. By default UTF-8 or what the file declares, else Windows-1252."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The column that holds each property, as source=From,target=To,repairHours=Duration."""
    units: dict[str, str] = Field(default_factory=dict)
    """The unit of each column whose name gives none, as Length=mi,Availability=%,MTBF=years."""
    sheets: tuple[str, ...] = ()
    """The worksheets or GeoPackage layers to read. By default, all visible ones with links or nodes."""
    decimal_mark: Literal["point", "comma"] | None = None
    """How to read 1,234 and 1.234. By default the table's other numbers decide."""
    header: bool | None = None
    """Whether a table starts with column names. By default its content decides."""
    repeated_links: Literal["auto", "keep", "fold", "merge"] = "auto"
    """keep: every record is a link. fold: A–B and B–A are one. merge: one link for each pair of nodes."""
    failure_data: bool = True
    """Use the file's own failure data. Without it, every element takes the default availability."""
    include_out_of_service: bool = False
    """Count nodes and links that the file marks as closed, proposed or out of service."""
    out_of_service_as_ties: bool = False
    """Take links that are built but out of service as normally open ties."""
    demand_patterns: bool = True
    """For EPANET and WNTR: multiply each base demand by the mean of its pattern."""
    isolation_valves: tuple[str, ...] = ()
    """The types of EPANET valve that can be shut to isolate a break, such as TCV."""
    remote_below_hours: Hours[float | None] = Field(default=None, ge=0)
    """In a table of devices, a time below this makes a device remote. By default --switching-hours, or 1."""
    snap: Amount[float | None] = Field(default=None, ge=0)
    """Join drawn lines that name no nodes across gaps of this many metres (or projected map units)."""
    junctions: bool = True
    """Cut a drawn line where another ends or a site lies on it, and put a route's segments in series."""
    crs: str | None = None
    """The coordinate system of files that declare none, such as EPSG:27700. With none, all are x and y."""
    shared_ids: bool = False
    """Take the same node id in two networks for one node."""

    def beside(self, options: Record) -> Self:
        """With what follows from the options of the analysis that the files are read for."""
        hours = options.given().get("switchingHours")
        if self.remote_below_hours is not None or hours is None:
            return self
        return self.model_copy(update={"remote_below_hours": hours})
