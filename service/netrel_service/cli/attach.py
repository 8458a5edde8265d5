"""`netrel attach`."""

from typing import Annotated, Any, Literal

import typer

from netrel.errors import InputError
from netrel_schema.networks.some_options import SomeOptions
from netrel_service.cli.asking import tell
from netrel_service.cli.flags import JsonFlag, WaitFlag, with_flags
from netrel_service.cli.waiting import follow

Repeated = list[str] | None


def _flag(placeholder: str, explanation: str) -> Any:
    return typer.Option(metavar=placeholder, help=explanation, rich_help_panel="What the network is")


def _switch(flag: str, explanation: str) -> Any:
    return typer.Option(flag, help=explanation, rich_help_panel="What the network is")


@with_flags
def attach(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The name to give it.")],
    options: SomeOptions,
    node_label: Annotated[Repeated, _flag("LABEL", "Label of its nodes. Repeat it for several.")] = None,
    link_type: Annotated[Repeated, _flag("TYPE", "Type of its relationships. Repeat it for several.")] = None,
    link_label: Annotated[
        Repeated,
        _flag("LABEL", "If links are nodes, as in Bus–Line–Bus, their label. --link-type joins them."),
    ] = None,
    id_with_label: Annotated[
        bool, _switch("--id-with-label", "Ids are unique only within a label: call nodes LABEL:ID.")
    ] = False,
    id_property: Annotated[str, _flag("NAME", "The property that tells its nodes apart.")] = "id",
    link_id_property: Annotated[str, _flag("NAME", "The same for links, which need not have it.")] = "id",
    within: Annotated[str | None, _flag("NETWORK", "An imported network to take a subgraph of.")] = None,
    node_filter: Annotated[Repeated, _flag("TEST", "Only nodes that pass, as \"region = 'north'\".")] = None,
    link_filter: Annotated[Repeated, _flag("TEST", 'Only links that pass, as "voltage >= 220".')] = None,
    source_filter: Annotated[Repeated, _flag("TEST", "Nodes that pass are the sources.")] = None,
    node_property: Annotated[
        Repeated, _flag("OURS=YOURS", "Your name for availability, latitude, demand, isSource and so on.")
    ] = None,
    link_property: Annotated[
        Repeated, _flag("OURS=YOURS", "Your name for availability, lengthKm and so on.")
    ] = None,
    location_property: Annotated[
        str | None, _flag("NAME", "A property that holds a geographic or Cartesian point.")
    ] = None,
    repeated_links: Annotated[
        Literal["auto", "keep", "fold", "merge"],
        _flag("auto|keep|fold|merge", "keep: all are links. fold: A–B and B–A are one. merge: one a pair."),
    ] = "auto",
    recommended_links: Annotated[
        bool,
        _switch(
            "--recommended-links/--no-recommended-links",
            "Write recommendations as relationships too. Your own paths of any type would follow them.",
        ),
    ] = True,
    prefix: Annotated[
        str | None, _flag("TEXT", "Prefix of the result properties: netrel, if that is free.")
    ] = None,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Analyse a graph that is already in Neo4j, or part of one, in place.

    Nothing is copied and nothing of yours is changed. Results go on your graph, under a prefix.
    """
    from netrel_schema.networks.omissions import omissions
    from netrel_service.client import Client, Filter, Scope

    if within is None and not (node_label and link_type):
        raise InputError("Give --node-label and --link-type, or --within for part of an imported network.")
    scope = Scope.of(
        node_labels=node_label or Scope().node_labels,
        link_types=link_type or Scope().link_types,
        link_labels=link_label or (),
        id_property=id_property,
        id_with_label=id_with_label,
        repeated_links=repeated_links,
        recommended_links=recommended_links,
        link_id_property=link_id_property,
        within=within,
        node_filters=list(map(Filter.parse, node_filter or ())),
        link_filters=list(map(Filter.parse, link_filter or ())),
        source_filters=list(map(Filter.parse, source_filter or ())),
        node_properties=dict(map(_pair, node_property or ())),
        link_properties=dict(map(_pair, link_property or ())),
        location_property=location_property,
    )
    with Client() as client:
        state = client.attach(name, scope, options, prefix=prefix)
        tell(f"Attached {name!r}. Its results go into properties such as {state.prefix}Criticality.", as_json)
        for notice in () if wait else omissions(client.database.read, scope):
            tell(notice, as_json)
        follow(client, name, wait, as_json)


def _pair(text: str) -> tuple[str, str]:
    ours, equals, yours = text.partition("=")
    if not equals:
        raise InputError(f"Map a property as OURS=YOURS, such as availability=uptime, not {text!r}.")
    return ours.strip(), yours
