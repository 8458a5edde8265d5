"""`netrel demo`."""

import shutil
import sys
from pathlib import Path

from netrel_service.cli.cypher import print_rows, question
from netrel_service.cli.stack import print_connection
from netrel_service.cli.terminal import console, say
from netrel_service.cli.waiting import wait_for

NAME, FEEDER = "demo-geant", "demo-feeder"
SOURCE = "topohub:topozoo/Geant2012"
_FEEDER_FILES = [Path(__file__).parents[1] / "examples" / name for name in ("feeder.csv", "feeder.nodes.csv")]
_QUESTIONS = {
    FEEDER: ("supply", "customer-outages", "supply-critical-links", "links-to-add", "switches-to-add"),
    NAME: ("reliability", "critical-links", "cut-nodes", "links-to-add"),
}


def demo() -> None:
    """Start everything, analyse a feeder and a backbone, and read the results back with Cypher."""
    import netrel
    from netrel_schema.results.cookbook import cookbook
    from netrel_service.client import Client
    from netrel_service.stack import lifecycle
    from netrel_workers.settings import Settings

    settings = Settings.from_environment()
    if not lifecycle.status(settings)["isUp"]:
        lifecycle.start_detached(settings, say)
    backbone, feeder = netrel.read(SOURCE), netrel.read(*_FEEDER_FILES)
    options = netrel.Options(max_length_km=1000)
    introductions = {
        FEEDER: "Two made-up distribution feeders, with breakers, fuses, disconnectors and a tie.",
        NAME: f"GÉANT, Europe's research network, in 2012: {backbone.node_count} nodes and "
        f"{backbone.link_count} links. The data has no failure rates, so links are taken to be up "
        f"{options.link_availability:.2%} of the time and nodes {options.node_availability:.2%}.",
    }
    with Client() as client:
        client.store(FEEDER, feeder, netrel.Options(add_links=1, add_switches=2))
        client.store(NAME, backbone, options)
        say("Workers are analysing two networks. The first time, they also compile the numerical kernels.")
        for network, names in _QUESTIONS.items():
            wait_for(client, network)
            console.print(f"\n{network}: {introductions[network]}\n")
            for query in map(cookbook().__getitem__, names):
                if rows := client.database.ask(query, {"network": network})[0]:
                    print_rows(question(query), rows, digits=4)
    console.print("The stack keeps running:")
    print_connection(lifecycle.status(settings))
    activate = Path(sys.executable).with_name("activate")
    first = f", after `. {activate}`" if activate.exists() and not shutil.which("netrel") else ""
    console.print(
        f"""
To go on exploring{first}:
  netrel dashboard                              the map and charts, in your browser
  netrel show {NAME}                        all the results
  netrel cypher                                 ready-made Cypher questions
  netrel cypher bridges --network {NAME}    ask one, or give a query of your own
  netrel what-if {FEEDER} --fault N2         what the crew does after one fault, and who is off
  netrel accept {NAME} 1 --wait             build the best new link, and analyse again
  netrel import FILE --name NAME --wait         a network of your own
  netrel down                                   stop everything; the data stays"""
    )
