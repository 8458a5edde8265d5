"""Networks for commands that take either files or the name of a stored network."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netrel.errors import InputError, NetrelError
from netrel.network import Network
from netrel.options import Options
from netrel.options.reading import ReadingOptions


def is_stored(words: Sequence[str]) -> bool:
    """Whether the words name a stored network. A file of that name, or a folder of tables, comes first."""
    if len(words) != 1 or words[0].startswith("topohub:") or words[0].endswith("/"):
        return False
    paths = (Path(words[0], inside) for inside in ("", "stop_times.txt", "links.csv"))
    return not any(path.exists() and not path.is_dir() for path in paths)


def load(words: Sequence[str], reading: ReadingOptions, options: Options) -> tuple[Network, Options]:
    """A stored network comes with its own options, overridden by those that were typed."""
    if not is_stored(words):
        from netrel.formats import read

        return read(*words, **reading.model_dump(by_alias=False, exclude_unset=True)), options

    from netrel_service.client import Client, NotFoundError

    name, is_connected = words[0], False
    try:
        with Client() as client:
            is_connected = True
            return client.load(name)[0], client.options(name, options)
    except NetrelError as error:
        if is_connected and not isinstance(error, NotFoundError):
            raise
        detail = error if is_connected else f"If it is a stored network: {error}"
        raise InputError(f"There is no file {name!r}. {detail}") from None


def stored_analysis(name: str) -> dict[str, Any]:
    """The JSON of `netrel show --json`."""
    from netrel_service.client import Client

    with Client() as client:
        return client.analysis(name)
