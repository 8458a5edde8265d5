"""Measure every subject, or those named, and write the tables into the pages under docs/."""

import argparse
import multiprocessing
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.pages import DOCS
from benchmarks.running import SUBJECTS, run_subject


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("subjects", nargs="*", metavar="SUBJECT", help=", ".join(SUBJECTS))
    parser.add_argument("--quick", action="store_true", help="tiny sizes, written to a scratch copy of docs/")
    arguments = parser.parse_args()
    if unknown := set(arguments.subjects) - set(SUBJECTS):
        parser.error(f"there is no subject {unknown.pop()!r}. Choose from {', '.join(SUBJECTS)}.")
    docs = DOCS
    if arguments.quick:
        docs = shutil.copytree(DOCS, Path(tempfile.mkdtemp(prefix="netrel-bench-")) / "docs")

    failed = []
    for name in arguments.subjects or SUBJECTS:
        process = multiprocessing.get_context("spawn").Process(
            target=run_subject, args=(name, docs, arguments.quick), name=name
        )
        process.start()
        process.join()
        if process.exitcode:
            failed.append(name)
    print(f"\nThe pages are in {docs}.")
    if failed:
        sys.exit(f'Some subjects failed. To redo them: make bench BENCHMARKS="{" ".join(failed)}"')


if __name__ == "__main__":
    main()
