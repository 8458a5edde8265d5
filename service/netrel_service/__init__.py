"""What planners touch: the command line, the HTTP API, the page and the local stack.

`connect` and its `Connection` are public. They load on first use, which keeps commands quick to start.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netrel_service.connection import Connection, connect

__all__ = ["Connection", "connect"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        from netrel_service import connection

        return getattr(connection, name)
    raise AttributeError(f"module 'netrel_service' has no attribute {name!r}")
