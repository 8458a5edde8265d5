"""`netrel serve`, and the two ways to get in: `dashboard` and `token`."""

import socket
import sys
from typing import Annotated
from urllib.parse import quote

import typer

from netrel.errors import NetrelError
from netrel_service.cli.terminal import say

DEFAULT_PORT = 8750


def serve(
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int,
        typer.Option(
            metavar="NUMBER", min=1, max=65_535, envvar="NETREL_API_PORT", help="The port to listen on."
        ),
    ] = DEFAULT_PORT,
) -> None:
    """Run the HTTP API, the web page and the metrics. `netrel up` does this too."""
    import uvicorn

    from netrel_service.api.app import create_app
    from netrel_service.api.settings import ApiSettings
    from netrel_service.stack.supervisor import end_with_supervisor

    end_with_supervisor()
    app = create_app(ApiSettings.from_environment().with_local_servers())
    is_ipv6 = ":" in host
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if is_ipv6 else socket.AF_INET)
    except OSError as error:
        raise NetrelError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address = f"http://[{host}]:{port}" if is_ipv6 else f"http://{host}:{port}"
    say(f"Serving at {address}. `netrel dashboard --url {address}` signs you in.")
    # No access log: a token that a caller puts into a URL by mistake would end up in it.
    config = uvicorn.Config(
        app, access_log=False, log_level="warning", server_header=False, timeout_graceful_shutdown=2
    )
    uvicorn.Server(config).run([listener])


def dashboard(
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Sign in without the right to write.")
    ] = False,
    url: Annotated[
        str | None,
        typer.Option(
            "--url", metavar="URL", help="Where `netrel serve` runs. By default, where `netrel up` put it."
        ),
    ] = None,
) -> None:
    """Print a link that signs you in to the web page, and in a terminal, open it. It holds a token."""
    from netrel_service.api.settings import ApiSettings
    from netrel_service.stack import api_server
    from netrel_service.stack.home import Home

    settings = ApiSettings.from_environment()
    if (address := url or api_server.url(Home(settings.home))) is None:
        raise NetrelError("The web page is not being served. Start it with `netrel up`, or give --url.")
    # Browsers do not send what follows the #, so the token reaches no proxy's log.
    link = f"{address.rstrip('/')}/#token={quote(settings.token('read' if read_only else 'write'), safe='')}"
    print(link)
    if sys.stdout.isatty():
        typer.launch(link)


def token(
    write: Annotated[bool, typer.Option("--write", help="The token that may also change things.")] = False,
    neo4j: Annotated[bool, typer.Option("--neo4j", help="Neo4j's password, for Neo4j Browser.")] = False,
) -> None:
    """Print the HTTP API's read-only token, the one for writing, or Neo4j's password."""
    from netrel_service.api.settings import ApiSettings

    settings = ApiSettings.from_environment()
    if not neo4j:
        print(settings.token("write" if write else "read"))
    elif password := settings.with_local_servers().neo4j_password:
        print(password)
    else:
        raise NetrelError("No Neo4j password is set up. `netrel up` makes one.")
