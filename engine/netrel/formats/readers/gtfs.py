"""GTFS timetables. Stations are nodes, and two that follow each other on any trip are linked."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter

from netrel.errors import InputError
from netrel.formats.columns.numerals import is_count
from netrel.formats.draft import Draft, Listing
from netrel.formats.quoting import quoted
from netrel.formats.readers.delimited import rows, separator_of
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

Stop = tuple[int, tuple[str, ...]]
"""Its line, and its name, latitude, longitude and parent station."""


def matches(source: Source) -> bool:
    return any(_is_named(path, "stop_times") for path in source.members)


def parse(source: Source, options: ReadingOptions) -> Draft:
    feeds = [path.rpartition("/")[0] for path in source.members if _is_named(path, "stop_times")]
    source.offer_members()
    drafts = [_feed(source, folder) for folder in dict.fromkeys(feeds or [""])]
    for folder, draft in zip(dict.fromkeys(feeds), drafts, strict=False):
        for records in draft.tables:
            records.spaces = [folder or source.stem] * len(records)
    return Draft.of(drafts)


def _feed(source: Source, folder: str) -> Draft:
    members = [_member(source, folder, name) for name in ("stops", "stop_times", "trips")]
    if members[0] is None or members[1] is None:
        raise InputError(
            f"{source.name} needs stops.txt and stop_times.txt. Give a feed's zip file or folder."
        )
    stop_file, time_file = source.members[members[0]](), source.members[members[1]]()
    stops: dict[str, Stop] = {
        cells[0]: (line, cells[1:])
        for line, cells in _table(
            stop_file, ("stop_id",), ("stop_name", "stop_lat", "stop_lon", "parent_station")
        )
    }
    station = {stop: _station(stop, stops) for stop in stops}
    route: dict[str, str] = {}
    if members[2] is not None:
        trip_file = source.members[members[2]]()
        source.ledger.use(trip_file.name)
        route = {cells[0]: cells[1] for _, cells in _table(trip_file, ("trip_id",), ("route_id",))}

    calls = _calls(time_file, station)
    trips: Counter[tuple[str, str]] = Counter()
    routes: dict[tuple[str, str], set[str]] = defaultdict(set)
    first_line: dict[tuple[str, str], int] = {}
    for trip, visits in calls.items():
        for (_, start, line), (_, end, _) in pairwise(sorted(visits, key=itemgetter(0))):
            if start != end:
                pair = (start, end) if start < end else (end, start)
                trips[pair] += 1
                routes[pair].add(route.get(trip, ""))
                first_line.setdefault(pair, line)
    links = Listing(time_file.name)
    for pair, count in trips.items():
        links.add_link(
            first_line[pair], *pair, {"trips": count, "routes": sorted(routes[pair] - {""}) or None}
        )
    nodes = Listing(stop_file.name)
    served = {node for pair in trips for node in pair}
    for stop, (line, cells) in stops.items():
        if stop in served:
            nodes.add_node(line, stop, dict(zip(("name", "latitude", "longitude"), cells, strict=False)))

    notices = [
        f"{source.name}: stations that follow each other on any trip are linked once, so a service that "
        "skips stops adds links of its own. Transfers and calendars are not used."
    ]
    notices[:0] = stop_file.notices + time_file.notices
    if repeating := sum(len({visit[0] for visit in visits}) < len(visits) for visits in calls.values()):
        notices.append(
            f"{time_file.name}: trips that repeat a stop_sequence, read in the file's order: {repeating:,}."
        )
    if platforms := sum(stop != parent for stop, parent in station.items()):
        notices.append(f"{source.name}: stops merged into their parent stations: {platforms:,}.")
    if idle := len(set(station.values()) - served):
        notices.append(f"{source.name}: stations that no trip serves left out: {idle:,}.")
    return Draft([nodes.nodes()], [links.links(physical=True)], notices, declares_nodes=True)


def _is_named(path: str, name: str) -> bool:
    return re.search(rf"(?i)(^|/){name}\.(txt|csv)$", path) is not None


def _member(source: Source, folder: str, name: str) -> str | None:
    return next(
        (path for path in source.members if path.rpartition("/")[0] == folder and _is_named(path, name)), None
    )


def _table(
    source: Source, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Only the wanted cells, row by row: stop_times can have tens of millions."""
    remaining = rows(source, separator_of(source, ReadingOptions()))
    line, names = next((row for row in remaining if any(row[1])), (1, []))
    names = [name.strip().lower() for name in names]
    if missing := [name for name in required if name not in names]:
        raise source.error(line, f"there is no column {missing[0]}, which GTFS requires.")
    pick = itemgetter(*(names.index(name) if name in names else -1 for name in required + optional))
    for line, cells in remaining:
        if any(cells):
            # The extra cell at the end serves the columns that the file lacks.
            cells += [""] * max(1, len(names) + 1 - len(cells))
            yield line, tuple(map(str.strip, pick(cells)))


def _station(stop: str, stops: dict[str, Stop]) -> str:
    # At most two steps: from a boarding area to its platform, and from there to the station.
    for _ in range(2):
        parent = stops[stop][1][-1]
        stop = parent if parent and parent in stops else stop
    return stop


def _calls(source: Source, station: dict[str, str]) -> dict[str, list[tuple[int, str, int]]]:
    """For each trip, the sequence number, station and line of its calls."""
    calls: dict[str, list[tuple[int, str, int]]] = defaultdict(list)
    for line, (trip, stop, sequence) in _table(source, ("trip_id", "stop_id", "stop_sequence")):
        if not stop:
            continue  # An on-demand zone.
        if stop not in station:
            raise source.error(line, f"stop {quoted(stop)} is not in stops.txt. Add it there.")
        if not is_count(sequence):
            raise source.error(line, f"stop_sequence is {quoted(sequence)}. Give a whole number.")
        calls[trip].append((int(sequence), station[stop], line))
    return calls
