"""Commands in processes of their own, forked from one that has done the slow imports already.

The tests run hundreds of commands, most of whose time would go on those imports. tests/cli and
`make lowest` start theirs from nothing.
"""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "netrel.analysis",
        "netrel.formats.reading",
        "netrel_service.client",
        "celery.app",
        "typer",
        "rich.table",
    ]
)


def run_forked(words, environment, seconds):
    with TemporaryDirectory() as folder:
        outputs = Path(folder, "stdout"), Path(folder, "stderr")
        child = _CONTEXT.Process(target=_command, args=(words, environment, Path.cwd(), outputs))
        child.start()
        child.join(seconds)
        if child.is_alive():
            child.kill()
            raise subprocess.TimeoutExpired(words, seconds)
        return subprocess.CompletedProcess(
            words, child.exitcode, *(path.read_text("utf-8") for path in outputs)
        )


def _command(words, environment, folder, outputs):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    for descriptor, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.argv = ["netrel", *words]
    from netrel_service.cli.main import main

    main()
