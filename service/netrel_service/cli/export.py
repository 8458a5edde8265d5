"""`netrel export`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import netrel
from netrel.errors import InputError
from netrel.options.reading import ReadingOptions
from netrel_schema.networks.some_options import SomeOptions
from netrel_service.cli import loading
from netrel_service.cli.flags import NetworkArgument, with_flags
from netrel_service.cli.terminal import console, say, showing_progress

if TYPE_CHECKING:
    from netrel.network import Network
    from netrel_service.client import NetworkState


@with_flags
def export(
    words: NetworkArgument,
    reading: ReadingOptions,
    options: SomeOptions,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="Where to write. By default, standard output."),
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
    from netrel.formats.writers import output as writing

    chosen, is_stored = writing.format_of(output, output_format), loading.is_stored(words)
    if output is None and chosen == "xlsx" and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown here. Give --output FILE.xlsx.")
    if output is not None and not is_stored:
        loading.refuse_to_overwrite([output, *writing.targets(output, chosen)], words)
    analysis, is_due = None, results
    may_be_stored = results and is_stored and not options.model_fields_set
    before = _state(words[0]) if may_be_stored else None
    network, in_force = loading.load(words, reading, options)
    if before:
        analysis, is_due = _stored_analysis(before)
    if is_due:
        with showing_progress() as runner:
            analysis = netrel.analyze(network, runner=runner, **in_force.given()).to_dict()
    for warning in dict.fromkeys((*network.notices, *(analysis or {}).get("warnings", ()))):
        say(warning)
    if chosen == "geojson":
        _warn_of_coordinates(network)

    if output is not None:
        written = netrel.write(network, output, analysis, chosen)
        console.print(f"Wrote {', '.join(map(str, written))}.", soft_wrap=True)
    elif chosen == "csv":
        sys.stdout.buffer.write(writing.link_table(network, analysis))
        say("These are the links. --output writes the nodes too.")
    else:
        sys.stdout.buffer.write(writing.export(network, chosen, analysis))


def _state(name: str) -> "NetworkState":
    with loading.client_for(name) as client:
        return client.state(name)


def _stored_analysis(before: "NetworkState") -> tuple[dict[str, Any] | None, bool]:
    """The results, if they belong to the network that was read since. If not, whether to compute them."""
    name = before.name
    with loading.client_for(name) as client:
        if client.check(name) and (analysis := client.analysis(name))["analyzedRevision"] == before.revision:
            return analysis, False
        state = client.state(name)
    if state.status == "failed" or (state.status == "stale" and not state.is_overdue):
        reason = f"failed. {state.error}" if state.status == "failed" else "was cancelled."
        say(f"No results are written: those stored are out of date, and the latest analysis {reason}")
        return None, False
    say(f"{name!r} has changed since its last analysis, so its results are computed here.")
    return None, True


def _warn_of_coordinates(network: "Network") -> None:
    if "latitude" in network.node_properties:
        return
    if "x" in network.node_properties:
        say("The nodes' coordinates are not degrees: set the layer's CRS in your GIS.")
    else:
        say("The nodes' coordinates are missing: nothing is drawn.")
