"""`netrel inspect` and `netrel export`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from netrel.errors import InputError
from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel.wording import counted
from netrel_service.cli.flags import JsonFlag, NetworkArgument, with_flags
from netrel_service.cli.terminal import console, messages, print_json, print_table, showing_progress

if TYPE_CHECKING:
    from netrel.formats.inspection import Inspection
    from netrel.network import Network


@with_flags
def inspect(
    files: Annotated[list[str], typer.Argument(help="Network files, or topohub:GROUP/NAME.")],
    reading: ReadingOptions,
    as_json: JsonFlag = False,
) -> None:
    """Show what was read from the files, and everything that was assumed, folded or left out."""
    from netrel.formats import read
    from netrel.formats.inspection import Inspection

    inspection = Inspection.of_network(read(*files, **reading.model_dump(by_alias=False, exclude_unset=True)))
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
                facts.example if facts.low is None else f"{facts.low:.10g} to {facts.high:.10g}",
            )
            for facts in properties
        ]
        if rows:
            print_table(f"{title} properties", ("Property", "Used", "Given for", "Range or example"), rows)
    console.print("Assumed, folded or left out" + ("" if found.notices else ": nothing"), style="bold")
    for notice in found.notices:
        console.print(f"- {notice}", soft_wrap=True)


@with_flags
def export(
    networks: NetworkArgument,
    reading: ReadingOptions,
    options: Options,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Where to write. By default, standard output.")
    ] = None,
    output_format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="csv|xlsx|graphml|geojson|json",
            help="By default the output's suffix, or json.",
        ),
    ] = None,
    results: Annotated[bool, typer.Option(help="Without results, only the network is converted.")] = True,
) -> None:
    """Write a network with its results. netrel reads each of these formats back as the same network."""
    from netrel import formats
    from netrel.formats.writers import format_of, link_table
    from netrel_service.cli import sources

    chosen = format_of(output, output_format)
    if output is None and chosen == "xlsx" and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown here. Give --output FILE.xlsx.")
    is_stored = sources.is_stored(networks)
    if output is not None and not is_stored:
        _refuse_to_overwrite(output, chosen, networks)
    network, in_force = sources.load(networks, reading, options)
    analysis = None
    if results and is_stored and not options.model_fields_set:
        analysis = sources.stored_analysis(networks[0])
        if analysis["status"] != "current":
            warning = (
                f"The network's status is {analysis['status']}, so these results, of revision "
                f"{analysis['analyzedRevision']}, may be out of date."
            )
            analysis["warnings"] = [warning, *analysis["warnings"]]
    elif results:
        analysis = _analysed(network, in_force)
    for warning in dict.fromkeys((*network.notices, *(analysis or {}).get("warnings", ()))):
        messages.print(warning, soft_wrap=True)
    if chosen == "geojson" and "latitude" not in network.node_properties:
        has_plane = "x" in network.node_properties
        lack = (
            "are not degrees: set the layer's CRS in your GIS"
            if has_plane
            else "are missing: nothing is drawn"
        )
        messages.print(f"The nodes' coordinates {lack}.")

    if output is not None:
        written = formats.write(network, output, analysis, chosen)
        console.print(f"Wrote {', '.join(map(str, written))}.", soft_wrap=True)
    elif chosen == "csv":
        sys.stdout.buffer.write(link_table(network, analysis))
        messages.print("These are the links. --output writes the nodes too.")
    else:
        sys.stdout.buffer.write(formats.export(network, chosen, analysis))


def _refuse_to_overwrite(output: Path, chosen: str, inputs: list[str]) -> None:
    from netrel.formats.writers import targets

    read = {Path(word).resolve() for word in inputs}
    for path in (output, *targets(output, chosen)):
        if path.resolve() in read:
            raise InputError(f"{path} is being read, and would be overwritten. Choose another --output.")


def _analysed(network: "Network", options: Options) -> dict[str, Any]:
    from netrel.analysis import analyze

    with showing_progress() as runner:
        return analyze(network, runner=runner, **options.to_dict()).to_dict()
