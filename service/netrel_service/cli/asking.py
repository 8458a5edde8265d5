"""Naming what a change takes away, and asking first where someone is there to answer."""

import os
import queue
import shlex
import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from netrel.errors import NetrelError
from netrel_service.cli.terminal import console, messages, print_json, say

if TYPE_CHECKING:
    from netrel_service.client import ChangeReport, Client

DryRunFlag = Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and change nothing.")]
YesFlag = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first, even on a terminal.")]
Report = TypeVar("Report", bound="ChangeReport")

_ANSWER_SECONDS = 300


def carry_out(change: Callable[[bool], Report], *, dry_run: bool, yes: bool, as_json: bool) -> Report:
    """`change` takes whether to only rehearse. Its report is printed once."""
    asked = None
    if not (dry_run or yes) and sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty():
        asked = change(True)
        if asked.losses or asked.warnings:
            _print(asked, "This would remove or overwrite:", say)
            _require_consent()
    report = change(dry_run)
    if dry_run and as_json:
        print_json(report.to_dict())
    elif asked is None or (asked.losses, asked.warnings) != (report.losses, report.warnings):
        heading = "This would remove or overwrite:" if dry_run else "Removed or overwritten:"
        _print(report, heading, lambda line: tell(line, as_json))
    if dry_run:
        say("This was a dry run: nothing has changed.")
    return report


def tell(text: str, as_json: bool) -> None:
    """With --json, standard output holds nothing else."""
    (messages if as_json else console).print(text, soft_wrap=True)


def tell_of_undo(client: "Client", name: str, report: "ChangeReport", as_json: bool) -> None:
    command = shlex.join(
        ["netrel", "undo", name, *(("--change", report.change_id) if report.change_id else ())]
    )
    tell(f"`{command}` takes this back, within {client.settings.undo_days:g} days.", as_json)


def _print(report: "ChangeReport", heading: str, write: Callable[[str], None]) -> None:
    if report.losses:
        write("\n  ".join([heading, *report.losses]))
    for warning in report.warnings:
        write(f"Warning: {warning}")


def _require_consent() -> None:
    print("Go ahead? [y/N] ", end="", file=sys.stderr, flush=True)
    answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    # Unbuffered, because a thread that still holds the buffer's lock would crash Python's exit.
    threading.Thread(target=lambda: answers.put(os.read(sys.stdin.fileno(), 1024)), daemon=True).start()
    try:
        answer = answers.get(timeout=_ANSWER_SECONDS)
    except queue.Empty:
        answer = b""
    if answer.strip().lower() not in (b"y", b"yes"):
        raise NetrelError("Nothing has changed. --yes goes ahead without asking.")
