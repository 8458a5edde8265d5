"""`netrel demo`."""

import shutil
import sys
from pathlib import Path

from netrel_service.cli.cypher import print_rows, question
from netrel_service.cli.stack import print_connection
from netrel_service.cli.terminal import console, say
from netrel_service.cli.waiting import wait_for

NAME = "demo-geant"
SOURCE = "topohub:topozoo/Geant2012"
_QUESTIONS = ("reliability", "critical-links", "cut-nodes", "links-to-add")


def demo() -> None:
    """Start everything, have a worker analyse a real network, and read the results back with Cypher."""
    import netrel
    from netrel_schema.results.cookbook import cookbook
    from netrel_service.client import Client
    from netrel_service.stack import lifecycle
    from netrel_workers.settings import Settings

    settings = Settings.from_environment()
    if not lifecycle.status(settings)["isUp"]:
        lifecycle.start_detached(settings, say)
    network = netrel.read(SOURCE)
    with Client() as client:
        say(f"Importing GÉANT, Europe's research network, as {NAME!r}")
        client.store(NAME, network, netrel.Options(max_length_km=1000))
        say("A worker is analysing it. The first time, it also compiles the numerical kernels.")
        wait_for(client, NAME)
        options = client.options(NAME)
        console.print(
            f"\nGÉANT in 2012: {network.node_count} nodes and {network.link_count} links. "
            "The data has no failure rates, "
            f"so links are taken to be up {options.link_availability:.2%} of the time and nodes "
            f"{options.node_availability:.2%}.\n"
        )
        for name in _QUESTIONS:
            query = cookbook()[name]
            if rows := client.database.ask(query, {"network": NAME})[0]:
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
  netrel accept {NAME} 1 --wait             build the best new link, and analyse again
  netrel import FILE --name NAME --wait         a network of your own
  netrel down                                   stop everything; the data stays"""
    )
