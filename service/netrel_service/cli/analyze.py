"""`netrel analyze`: the whole analysis, straight from files."""

import atexit
import gc
import os

import netrel
from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel_service.cli.flags import FilesArgument, JsonFlag, TopFlag, with_flags
from netrel_service.cli.loading import read_files
from netrel_service.cli.terminal import print_json, showing_progress


@with_flags
def analyze(
    files: FilesArgument,
    options: Options,
    reading: ReadingOptions,
    top: TopFlag = 10,
    as_json: JsonFlag = False,
) -> None:
    """Reliability, weak points and links to add. Needs no servers."""
    # The analysis has threads of its own, and those of NumPy and SciPy would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Spares Python a search of all that was imported for garbage, just before it exits.
    atexit.register(gc.freeze)
    from netrel.warming import sharing_compilation
    from netrel_service.cli.tables.analysis import print_analysis

    with showing_progress() as runner:
        runner.report("Reading")
        network = read_files(files, reading.beside(options))
        with sharing_compilation(runner.threads):
            analysis = netrel.analyze(network, runner=runner, **options.given())
    if as_json:
        print_json(analysis.to_dict())
    else:
        print_analysis(analysis, top)
