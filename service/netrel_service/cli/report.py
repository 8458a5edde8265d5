"""`netrel report`."""

from pathlib import Path
from typing import Annotated

import typer

import netrel
from netrel.errors import InputError
from netrel.options.reading import ReadingOptions
from netrel_schema.networks.some_options import SomeOptions
from netrel_service.cli import loading
from netrel_service.cli.flags import NetworkArgument, with_flags
from netrel_service.cli.terminal import console, showing_progress


@with_flags
def report(
    words: NetworkArgument,
    options: SomeOptions,
    reading: ReadingOptions,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where to write. By default, NAME-report.html."),
    ] = None,
) -> None:
    """Write the web page for one network as a single HTML file, which needs no server and no internet.

    A stored network gives its stored results and history, unless options ask for another analysis.
    """
    from netrel_service.web.document import fresh_dashboard, stored_dashboard
    from netrel_service.web.report import file_stem, report_html

    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"{output} cannot be written. Name a file in a folder that exists.")
    loading.refuse_to_overwrite([output] if output else [], words)
    if loading.is_stored(words) and not options.model_fields_set:
        with loading.client_for(words[0]) as client:
            client.check(words[0])  # So that the page says if the network has just been edited in Cypher.
            dashboard = stored_dashboard(client, words[0])
    else:
        with showing_progress() as runner:
            runner.report("Reading")
            network, in_force = loading.load(words, reading, options)
            analysis = netrel.analyze(network, runner=runner, **in_force.given())
        dashboard = fresh_dashboard(network, in_force, analysis)
    output = output or Path(f"{file_stem(dashboard.name)}-report.html")
    try:
        output.write_text(report_html(dashboard), "utf-8")
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}.") from None
    console.print(f"Wrote {output}.", soft_wrap=True)
