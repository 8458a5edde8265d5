"""Reading the JSON files in NETREL_HOME."""

import json
from pathlib import Path
from typing import Any

from netrel.errors import NetrelError
from netrel_schema.database.format_version import require_known

CONNECTION_FILE = "connection.json"
"""The servers that `netrel up` last used, with their passwords, under the names of their settings."""
FORMAT_FILE = "format.json"
"""Holds the `formatVersion` of the whole folder."""


def read_home_file(home: Path, name: str) -> dict[str, Any]:
    """Empty if there is no such file. A folder that a newer netrel has written to is refused."""
    require_known(_read(home / FORMAT_FILE).get("formatVersion", 0), f"NETREL_HOME ({home})")
    return _read(home / name)


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text("utf-8")))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise NetrelError(f"{path} cannot be read: {error.strerror}. Check NETREL_HOME.") from None
    except (ValueError, TypeError) as error:
        raise NetrelError(f"{path} is damaged ({error}). Mend it, or restore it from a backup.") from None
