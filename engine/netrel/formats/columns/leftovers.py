"""Names the columns that look as if they bear on the network, and that nothing has used."""

import re

from netrel.formats.columns.names import end_columns, squashed
from netrel.formats.draft import Links, Records
from netrel.formats.quoting import quoted, some
from netrel.network.properties import Column, plain_values
from netrel.options.reading import ReadingOptions

_CIRCUITS = re.compile(
    "(num|n|no|nr|nb|numberof|noof)?(circuits|ckts|parallels?|parallel(lines|circuits|links|cables)|cables|systems)"
    "|(circuit|ckt|cable)(s?count|num|qty)|numlines|numberoflines|multiplicity"
)
_END = re.compile(r"(bus|node|terminal)[2-9c]|(mv|tertiary|third|via|mid)(bus|node)|via")
_OF_SERVICES = re.compile("sla.{0,12}(availability|percent|target)|sla|targetavailability|backup(route|path)")
_UNIT = re.compile(".*(units?|uom)")


def report_leftovers(records: Records, unused: dict[str, Column], notices: list[str]) -> None:
    if units := [name for name in unused if _UNIT.fullmatch(squashed(name))]:
        notices.append(
            f"{records.origin}: not used as units: {some(units)}. --units gives a column its unit."
        )
    if not isinstance(records, Links):
        return
    if promises := [name for name in unused if _OF_SERVICES.fullmatch(squashed(name))]:
        notices.append(
            f"{records.origin}: its rows are read as links, though it has {some(promises)}. If they are "
            "circuits that the network carries, leave the table out here and give it with --services."
        )
    ends, rest = [name for name in unused if _END.fullmatch(squashed(name))], list(unused)
    while pair := end_columns(rest, ReadingOptions()):
        ends += pair
        rest = [name for name in rest if name not in pair]
    if ends:
        notices.append(
            f"{records.origin}: not used as ends: {some(dict.fromkeys(ends), 12)}. {_ends_used(records)}"
            "--columns source=NAME,target=NAME chooses others."
        )
    for name in unused:
        if _CIRCUITS.fullmatch(squashed(name)):
            cells = set(map(str, plain_values(unused[name])))
            if cells - {"1", "1.0", "", "None"}:
                notices.append(
                    f"{records.origin}: {quoted(name)} is not used, so each record is one link. If it counts "
                    f"circuits that fail apart, say --columns {quoted('circuits=' + name)}."
                )


def _ends_used(links: Links) -> str:
    pair = end_columns(sorted(links.all_names - links.columns.keys()), ReadingOptions())
    return f"The ends are {quoted(pair[0])} and {quoted(pair[1])}; " if pair else ""
