"""The folder that holds one stack's data, logs, ports and secrets. Only its owner can read the secrets."""

import json
import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from netrel.errors import NetrelError
from netrel_schema.database.format_version import FORMAT_VERSION
from netrel_workers.home_files import FORMAT_FILE, read_home_file

LOOPBACK = "127.0.0.1"


class Home:
    def __init__(self, path: Path) -> None:
        self.path = path

    def folder(self, name: str) -> Path:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / name).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise NetrelError(f"{self.path} cannot be written: {error.strerror}. Set NETREL_HOME.") from None
        return self.path / name

    def log(self, name: str) -> Path:
        return self.folder("logs") / f"{name}.log"

    def read(self, name: str) -> dict[str, Any]:
        return read_home_file(self.path, name)

    def write(self, name: str, document: dict[str, Any]) -> None:
        folder, stamp = self.folder("."), {"formatVersion": FORMAT_VERSION}
        if self.read(FORMAT_FILE) != stamp:
            write_private(folder / FORMAT_FILE, json.dumps(stamp))
        write_private(folder / name, json.dumps(document, indent=2))

    def secret(self, name: str) -> str:
        """Generated the first time it is asked for."""
        known = self.read("secrets.json")
        if name not in known:
            known[name] = secrets.token_hex(16)
            self.write("secrets.json", known)
        return str(known[name])

    def port(self, name: str) -> int:
        """The port used last time if it is still free, and otherwise any that is."""
        known = self.read("ports.json")
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((LOOPBACK, known.get(name, 0)))
            except OSError:
                probe.bind((LOOPBACK, 0))
            port = int(probe.getsockname()[1])
        self.write("ports.json", known | {name: port})
        return port

    @contextmanager
    def exclusively(self) -> Iterator[None]:
        import fcntl

        with (self.folder(".") / "stack.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise NetrelError(
                    f"A stack is already running in {self.path}. See `netrel status`."
                ) from None
            yield


def write_private(path: Path, text: str) -> None:
    """Readers see the old file or the new one, never half of it."""
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.touch(mode=0o600)
    draft.write_text(text, "utf-8")
    draft.replace(path)
