"""`netrel analyze`: the whole analysis, straight from files."""

from typing import Annotated

import typer

import netrel
from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel_service.cli.flags import JsonFlag, TopFlag, with_flags
from netrel_service.cli.terminal import print_json, showing_progress


@with_flags
def analyze(
    files: Annotated[list[str], typer.Argument(help="A network's files, or topohub:GROUP/NAME.")],
    options: Options,
    reading: ReadingOptions,
    top: TopFlag = 10,
    as_json: JsonFlag = False,
) -> None:
    """Reliability, weak points and links to add. Needs no servers."""
    from netrel_service.cli.summary import print_analysis

    with showing_progress() as runner:
        runner.report("Reading")
        network = netrel.read(*files, **reading.model_dump(by_alias=False, exclude_unset=True))
        analysis = netrel.analyze(network, runner=runner, **options.model_dump(exclude_unset=True))
    if as_json:
        print_json(analysis.to_dict())
    else:
        print_analysis(analysis.to_dict(), top)
