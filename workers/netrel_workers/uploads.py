"""Importing files that arrive inside a request."""

import base64
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import netrel
from netrel.errors import InputError
from netrel.options import Options
from netrel.runner import Runner
from netrel_workers.servers import Servers


def import_files(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `files` (file name to base64 content), and maybe `reading` and `options`.

    It may also have `keepEdits`, `dryRun`, and a unique `creator` if it must not replace a network.
    """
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
            network = netrel.read(*paths, **request.get("reading", {}))
        except InputError as error:
            raise InputError(str(error).replace(f"{folder}/", "")) from None
    runner.report("Importing")
    report = servers.store(
        request["name"],
        network,
        Options.of(**request.get("options", {})),
        keep_edits=request.get("keepEdits", False),
        dry_run=request.get("dryRun", False),
        creator=request.get("creator"),
    )
    return report.to_dict() | {"name": request["name"], "notices": list(network.notices)}
