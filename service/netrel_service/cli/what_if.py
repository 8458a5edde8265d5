"""`netrel what-if`."""

from typing import Annotated

import typer

from netrel.options.availability import AvailabilityOptions
from netrel.options.changes import Changes
from netrel.options.condition import ConditionOptions
from netrel.options.indices import MomentaryOptions
from netrel.options.method import MethodOptions
from netrel.options.plan import NewLinkOptions
from netrel.options.reading import ReadingOptions
from netrel.options.services import ServiceOptions
from netrel_service.cli.flags import JsonFlag, NetworkArgument, with_flags
from netrel_service.cli.loading import is_stored, load
from netrel_service.cli.tables.what_if import print_what_if
from netrel_service.cli.terminal import print_json, showing_progress


class WhatIfOptions(
    NewLinkOptions, MethodOptions, ServiceOptions, MomentaryOptions, ConditionOptions, AvailabilityOptions
):
    """The options of an analysis that bear on the headline figures."""


@with_flags
def what_if(
    words: NetworkArgument,
    changes: Changes,
    options: WhatIfOptions,
    reading: ReadingOptions,
    fault: Annotated[
        str | None,
        typer.Option(
            metavar="LINK|NODE",
            help="Put this element out, and tell which devices to open, which ties to close and who is off.",
            rich_help_panel="Changes",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Show the figures before and after a change. The file or stored network stays as it is."""
    from netrel.network.editing import apply_changes
    from netrel.scenarios.what_if import what_if, with_fault

    network, settings = load(words, reading, options)
    if fault is not None:
        changes = with_fault(network, changes, fault, settings)
    with showing_progress() as runner:
        result = what_if(network, changes, runner=runner, **settings.given())
    if is_stored(words):
        from netrel_schema.networks.mending import warned_of_mends

        result = warned_of_mends(result, network, settings, changes)
    if as_json:
        print_json(result.to_dict())
    else:
        print_what_if(result, apply_changes(network, changes, settings), only_faults=fault is not None)
