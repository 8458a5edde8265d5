"""`python -m tests.surface` pins what has been added to the public surface. It never drops a line."""

from tests.surface.listing import PARTS, pin_file, pinned

for name, part in PARTS.items():
    pin_file(name).touch()
    pin_file(name).write_text("".join(f"{line}\n" for line in sorted({*pinned(name), *part()})), "utf-8")
