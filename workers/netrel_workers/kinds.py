"""The kinds of on-demand job. Each is a function of (servers, JSON request, runner) that returns JSON."""

from pkgutil import resolve_name
from typing import Any

from netrel.errors import InputError
from netrel.runner import Runner
from netrel_workers.servers import Servers

# Named and not imported, so that whoever only submits jobs does not load the engine.
KINDS = {
    "import": "netrel_workers.uploads:import_files",
    "inspect": "netrel_workers.uploads:inspect_files",
    "table": "netrel_workers.uploads:set_table",
    "copy": "netrel_workers.on_demand:copy",
    "rename": "netrel_workers.on_demand:rename",
    "what-if": "netrel_workers.on_demand:what_if",
    "compare": "netrel_workers.on_demand:compare",
    "edit": "netrel_workers.on_demand:edit",
    "accept": "netrel_workers.on_demand:accept",
    "undo": "netrel_workers.on_demand:undo",
    "delete": "netrel_workers.on_demand:delete",
}


def require_kind(kind: str) -> None:
    if kind not in KINDS:
        raise InputError(f"There is no kind of job {kind!r}. There are: {', '.join(KINDS)}.")


def run_kind(kind: str, servers: Servers, request: dict[str, Any], runner: Runner) -> Any:
    """An `InputError` fails the job at once. After any other error it is run again."""
    require_kind(kind)
    return resolve_name(KINDS[kind])(servers, request, runner)
