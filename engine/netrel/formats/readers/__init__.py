"""One module for each format, with `matches(source)` and `parse(source, options)`."""
