"""Networks for commands that take files, or either files or the name of a stored network."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import netrel
from netrel.errors import InputError, NetrelError
from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel.record import Record

if TYPE_CHECKING:
    from netrel.network import Network
    from netrel_service.client import Client


def read_files(paths: Sequence[str], reading: ReadingOptions) -> "Network":
    return netrel.read(*paths, **reading.given())


def is_stored(words: Sequence[str]) -> bool:
    """Whether the words name a stored network. A file of that name, or a folder of tables, comes first."""
    if len(words) != 1 or words[0].startswith("topohub:") or words[0].endswith("/"):
        return False
    paths = (Path(words[0], inside) for inside in ("", "stop_times.txt", "links.csv"))
    return not any(path.exists() and not path.is_dir() for path in paths)


@contextmanager
def client_for(name: str) -> Iterator["Client"]:
    """A client that has this network. The error allows for the name being a mistyped file's."""
    from netrel_service.client import Client, NotFoundError

    no_file = f"To read that folder, write {name}/." if Path(name).is_dir() else f"There is no file {name!r}."
    with ExitStack() as connections:
        try:
            client = connections.enter_context(Client())
            client.state(name)
        except NotFoundError as error:
            raise InputError(f"{no_file} {error}") from None
        except NetrelError as error:
            raise InputError(f"{no_file} If it is a stored network: {error}") from None
        yield client


def load(words: Sequence[str], reading: ReadingOptions, typed: Record) -> tuple["Network", Options]:
    """The network and its options. A stored one has its own, overridden by those that were typed."""
    if not is_stored(words):
        options = Options.of(**typed.given())
        return read_files(words, reading.beside(typed)), options
    with client_for(words[0]) as client:
        network, stored = client.load(words[0])
    return network, Options.of(**stored.given() | typed.given())


def refuse_to_overwrite(outputs: Iterable[Path], inputs: Sequence[str]) -> None:
    read = {Path(word).resolve() for word in inputs}
    for path in outputs:
        if path.resolve() in read:
            raise InputError(f"{path} is being read, and would be overwritten. Choose another --output.")
