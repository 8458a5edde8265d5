"""`netrel analyze`: the whole analysis, straight from files."""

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
    from netrel_service.cli.tables.analysis import print_analysis

    with showing_progress() as runner:
        runner.report("Reading")
        network = read_files(files, reading)
        analysis = netrel.analyze(network, runner=runner, **options.given())
    if as_json:
        print_json(analysis.to_dict())
    else:
        print_analysis(analysis.to_dict(), top)
