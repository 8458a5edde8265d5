"""Jobs about files that arrive inside a request, as `files`: file name to base64 content."""

import base64
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import netrel
from netrel.errors import InputError
from netrel.formats.candidate_table import read_candidates
from netrel.formats.class_table import read_classes
from netrel.formats.preview import preview
from netrel.formats.service_table import read_services
from netrel.options.reading import ReadingOptions
from netrel.runner import Runner
from netrel_schema.networks.configuring import configure
from netrel_schema.networks.some_options import SomeOptions
from netrel_workers.servers import Servers

_MOST_NOTICES = 1000
_TABLES: dict[str, Callable[[str], Any]] = {
    "services": read_services,
    "candidates": read_candidates,
    "failureClasses": read_classes,
}


@contextmanager
def _on_disk(request: dict[str, Any], runner: Runner) -> Iterator[list[Path]]:
    """Errors name the files as the planner knows them, without our folder."""
    runner.report("Reading the files")
    with TemporaryDirectory() as folder:
        paths = [Path(folder, Path(name).name) for name in request["files"]]
        for path, (name, content) in zip(paths, request["files"].items(), strict=True):
            try:
                with path.open("xb") as file:
                    file.write(base64.b64decode(content, validate=True))
            except (OSError, ValueError):
                raise InputError(f"The file {name!r} needs a name of its own and base64 content.") from None
        try:
            yield paths
        except InputError as error:
            raise InputError(str(error).replace(f"{folder}/", "")) from None


def import_files(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, and maybe `reading` and `options`.

    It may also have `keepEdits`, `keepData`, `dryRun`, the `revision` that it is to replace, or a unique
    `creator` if it must not replace a network.
    """
    with _on_disk(request, runner) as paths:
        network = netrel.read(*paths, **request.get("reading", {}))
    runner.report("Importing")
    report = servers.store(
        request["name"],
        network,
        SomeOptions.of(**request.get("options", {})),
        keep_edits=request.get("keepEdits", False),
        dry_run=request.get("dryRun", False),
        creator=request.get("creator"),
        keep_data=request.get("keepData", False),
        revision=request.get("revision"),
    )
    return report.to_dict() | {"name": request["name"], "notices": list(network.notices)}


def inspect_files(_: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `reading`. Nothing is stored."""
    with _on_disk(request, runner) as paths:
        found = preview(paths, ReadingOptions.of(**request["reading"]))
    return found.to_dict() | {"problem": found.problem and found.problem.replace(f"{paths[0].parent}/", "")}


def set_table(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, and the `option` whose rows its one file holds, such as services.

    Its `options` and `clear` are stored along with them, if the network is at any `revision` that it gives.
    """
    logger, said = logging.getLogger("netrel"), BufferingHandler(_MOST_NOTICES)
    logger.addHandler(said)
    try:
        with _on_disk(request, runner) as (path,):
            rows = _TABLES[request["option"]](str(path))
    finally:
        logger.removeHandler(said)
    options = SomeOptions.of(**request.get("options", {}) | {request["option"]: rows})
    name, clear, revision = request["name"], request.get("clear", ()), request.get("revision")
    edited = servers.database.transaction(lambda run: configure(run, name, options, clear, revision=revision))
    servers.broker.dispatch(edited.job.ticket())
    notices = [record.getMessage().replace(f"{path.parent}/", "") for record in said.buffer]
    return edited.report().to_dict() | {"warnings": notices}
