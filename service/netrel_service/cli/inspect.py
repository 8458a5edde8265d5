"""`netrel inspect`."""

from typing import TYPE_CHECKING

from netrel.options.reading import ReadingOptions
from netrel.wording import counted, listing
from netrel_service.cli.flags import FilesArgument, JsonFlag, with_flags
from netrel_service.cli.loading import read_files
from netrel_service.cli.terminal import console, print_json, print_table

if TYPE_CHECKING:
    from netrel.formats.inspection import Inspection


@with_flags
def inspect(files: FilesArgument, reading: ReadingOptions, as_json: JsonFlag = False) -> None:
    """Show what was read from the files, and everything that was assumed, folded or left out."""
    from netrel.formats.inspection import Inspection

    inspection = Inspection.of_network(read_files(files, reading))
    if as_json:
        print_json(inspection.to_dict())
    else:
        _print_inspection(inspection)


def _print_inspection(found: "Inspection") -> None:
    parallel = f" ({found.parallel_link_count:,} parallel)" if found.parallel_link_count else ""
    sources = f", {counted(found.source_count, 'source')}" if found.source_count else ""
    console.print(
        f"{found.name}: {counted(found.node_count, 'node')}, {counted(found.link_count, 'link')}{parallel}"
        f"{sources}",
        style="bold",
    )
    if found.component_count > 1:
        console.print(
            f"Disconnected: {found.component_count:,} components, "
            f"and {counted(found.isolated_node_count, 'node')} without any link."
        )
    if found.segment_count is not None:
        switches = counted(found.switch_count, "switch")
        console.print(
            f"{counted(found.breaker_count, 'breaker')}, {switches} and {counted(found.tie_count, 'tie')}, "
            f"in {counted(found.segment_count, 'segment')}."
        )
    if found.recloser_count or found.remote_count:
        console.print(f"Reclosers: {found.recloser_count:,}. Remote devices: {found.remote_count:,}.")
    if unfed := found.nodes_fed_only_by_ties:
        console.print(
            f"Only a tie feeds {counted(len(unfed), 'node')}: {listing(unfed[:10], len(unfed))}. "
            "Check which links are normally open."
        )
    console.print(
        f"Failure data on {counted(found.links_with_failure_data, 'link')} and "
        f"{counted(found.nodes_with_failure_data, 'node')}. Any others take the default availability.\n"
    )
    for title, properties in (("Node", found.node_properties), ("Link", found.link_properties)):
        rows = [
            (
                facts.name,
                "yes" if facts.used else "",
                f"{facts.count:,}",
                facts.example
                if facts.low is None
                else " to ".join(dict.fromkeys(f"{end:.10g}" for end in (facts.low, facts.high))),
            )
            for facts in properties
        ]
        if rows:
            print_table(f"{title} properties", ("Property", "Used", "Given for", "Range or example"), rows)
    console.print("Assumed, folded or left out" + ("" if found.notices else ": nothing"), style="bold")
    for notice in found.notices:
        console.print(f"- {notice}", soft_wrap=True)
