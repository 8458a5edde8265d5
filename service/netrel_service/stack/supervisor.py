"""Running processes, starting again those that die, and leaving none behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from netrel.errors import NetrelError

NETREL = (sys.executable, "-P", "-m", "netrel_service")
_SUPERVISOR_VARIABLE = "NETREL_SUPERVISOR_PID"
_START_SECONDS = 300
_LARGEST_LOG_BYTES = 20 << 20


@dataclass(frozen=True)
class Process:
    name: str
    command: Sequence[str]
    is_ready: Callable[[], bool] = lambda: True
    grace_seconds: float = 3
    """How long it may take to stop before it is killed."""
    log: Path | None = None
    """Without one, it writes where the supervisor does."""


def identity(pid: int) -> dict[str, Any]:
    """A pid is reused sooner or later, but not with the same start time."""
    return {"pid": pid, "startedAt": psutil.Process(pid).create_time()}


def is_alive(process: dict[str, Any] | None) -> bool:
    if not process:
        return False
    try:
        found = psutil.Process(process["pid"])
        is_same = abs(found.create_time() - process["startedAt"]) < 2
        return bool(is_same and found.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _kill_group(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


def end(processes: Sequence[dict[str, Any]], *, with_children: bool = True) -> None:
    """Stop these together. `with_children` is for processes that lead a group of their own."""
    living, started = list(filter(is_alive, processes)), time.monotonic()
    for process in living:
        with suppress(ProcessLookupError):
            os.kill(process["pid"], signal.SIGTERM)
    for process in living:
        while is_alive(process) and time.monotonic() < started + process["graceSeconds"]:
            time.sleep(0.05)
        if with_children:
            _kill_group(process["pid"])
        elif is_alive(process):
            os.kill(process["pid"], signal.SIGKILL)


def end_with_supervisor() -> None:
    """Have this process, and its children, go if the supervisor that started it is killed."""
    if (parent := os.environ.pop(_SUPERVISOR_VARIABLE, None)) is None:
        return

    def watch() -> None:
        while os.getppid() == int(parent):
            time.sleep(1)
        _kill_group(os.getpid())

    threading.Thread(target=watch, daemon=True).start()


class Supervisor:
    """As a context manager, it turns Ctrl-C and SIGTERM into an orderly stop."""

    def __init__(self, say: Callable[[str], None], on_change: Callable[[], None] = lambda: None) -> None:
        self.identities: dict[str, dict[str, Any]] = {}
        self._say, self._on_change = say, on_change
        self._running: dict[str, tuple[Process, subprocess.Popen[bytes]]] = {}
        self._stages: list[list[str]] = []
        self.is_stopping = False

    def __enter__(self) -> "Supervisor":
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, lambda *_: setattr(self, "is_stopping", True))
        return self

    def __exit__(self, *_: object) -> None:
        for names in reversed(self._stages):
            end([self.identities[name] for name in names if name in self.identities])
        for _process, child in self._running.values():
            child.wait()

    def start(self, processes: Sequence[Process]) -> None:
        """Start these together and wait until they are ready. They stop before those started earlier."""
        self._stages.append([process.name for process in processes])
        if self.is_stopping:
            return
        for process in processes:
            self._spawn(process)
        deadline = time.monotonic() + _START_SECONDS
        for process in processes:
            while not self.is_stopping and not process.is_ready():
                for other, child in self._running.values():
                    if child.poll() is not None:
                        raise NetrelError(f"{other.name} stopped while starting.{_last_words(other)}")
                if time.monotonic() > deadline:
                    raise NetrelError(
                        f"{process.name} is not ready after {_START_SECONDS} s.{_last_words(process)}"
                    )
                time.sleep(0.2)

    def watch(self) -> None:
        """Until told to stop. A process that keeps dying is started again less and less often."""
        pauses: dict[str, float] = {}
        due: dict[str, float] = {}
        while not self.is_stopping:
            for name, (process, child) in list(self._running.items()):
                if name not in due and child.poll() is not None:
                    _kill_group(child.pid)
                    was_steady = time.time() - self.identities[name]["startedAt"] > 30
                    pauses[name] = 0.5 if was_steady else min(30, 2 * pauses.get(name, 0.25))
                    due[name] = time.monotonic() + pauses[name]
                    self._say(f"{name} stopped with code {child.returncode}. Starting it again.")
                if name in due and time.monotonic() >= due[name]:
                    del due[name]
                    self._spawn(process)
            time.sleep(0.2)

    def _spawn(self, process: Process) -> None:
        with ExitStack() as files:
            log = None
            if process.log:
                if process.log.exists() and process.log.stat().st_size > _LARGEST_LOG_BYTES:
                    process.log.replace(process.log.with_suffix(".old"))
                log = files.enter_context(process.log.open("ab"))
            # A session of its own keeps Ctrl-C from reaching it out of turn, and groups its children.
            child = subprocess.Popen(
                process.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | {_SUPERVISOR_VARIABLE: str(os.getpid())},
                start_new_session=True,
            )
        self._running[process.name] = (process, child)
        self.identities[process.name] = identity(child.pid) | {"graceSeconds": process.grace_seconds}
        self._on_change()


def _last_words(process: Process) -> str:
    if process.log is None:
        return ""
    lines = process.log.read_text(errors="replace").splitlines()[-15:]
    return "\n".join([f" The end of {process.log}:", *lines])
