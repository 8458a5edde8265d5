"""The HTTP service as a process of the local stack."""

from http.client import HTTPConnection, HTTPException

from netrel_service.api.settings import ApiSettings
from netrel_service.stack.home import LOOPBACK, Home
from netrel_service.stack.supervisor import NETREL, Process

_ADDRESS_FILE = "api.json"


def process(home: Home) -> Process:
    settings = ApiSettings.from_environment()
    for access in ("read", "write"):
        settings.token(access)
    port = settings.api_port or home.port("api")
    home.write(_ADDRESS_FILE, {"port": port})
    command = [*NETREL, "serve", "--port", str(port)]
    return Process("api", command, lambda: _is_ready(port), log=home.log("api"))


def url(home: Home) -> str | None:
    """None unless the stack's service answers."""
    port = home.read(_ADDRESS_FILE).get("port")
    return f"http://{LOOPBACK}:{port}" if port and _is_ready(port) else None


def _is_ready(port: int) -> bool:
    connection = HTTPConnection(LOOPBACK, port, timeout=5)
    try:
        connection.request("GET", "/api/v1/ready")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
