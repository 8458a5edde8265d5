"""`python -m tests.integration.stored.record` writes names.txt, and the dump of the current format version.

Users hold data like that of a released version's dump, so such a dump must never be written again.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from netrel_schema.database.format_version import FORMAT_VERSION
from tests.integration.stack import SETTINGS, Stack
from tests.integration.stored import examples
from tests.integration.stored.dumps import dump
from tests.integration.stored.names import written_names


def main():
    folder = Path(__file__).parent
    with TemporaryDirectory() as home, Stack(Path(home), **SETTINGS).running() as stack:
        examples.store(stack)
        (folder / f"format-{FORMAT_VERSION}.json").write_text(dump(stack.driver))
        (folder / "names.txt").write_text("\n".join(written_names(stack)) + "\n")


if __name__ == "__main__":
    main()
