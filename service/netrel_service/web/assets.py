"""Where the scripts and styles are. All come from installed packages."""

from importlib.metadata import distribution
from pathlib import Path

STATIC = Path(__file__).with_name("static")


def plotly_script() -> Path:
    return Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
