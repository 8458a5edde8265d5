"""From a file's own columns to the properties that an analysis reads."""
