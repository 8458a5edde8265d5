"""Prints each dependency in pyproject.toml pinned to its lower bound, as constraints for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"]:
    if not (bound := re.fullmatch(r"([\w.-]+)(?:\[.*?\])?\s*>=\s*([\w.]+)[^;]*(;.*)?", requirement)):
        sys.exit(f"pyproject.toml gives {requirement!r} no lower bound. Write it as NAME>=VERSION.")
    print(f"{bound[1]}=={bound[2]}{bound[3] or ''}")
