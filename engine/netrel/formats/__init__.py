"""Networks from files, and back."""

from netrel.formats.reading import read
from netrel.formats.writers.output import export, write
from netrel.formats.writers.output import geojson_features as geojson_features

__all__ = ["export", "read", "write"]
