from pathlib import Path

import pytest

import netrel


@pytest.fixture(scope="session")
def samples():
    """One small network in every format: a ring of four with one link doubled, and a spur."""
    return Path(__file__).parent / "samples"


@pytest.fixture
def read_text(tmp_path):
    """Reads the given content as a file. Further files come as {name: content}."""

    def read(content, name="links.csv", others=None, **options):
        files = {name: content} | (others or {})
        for file, text in files.items():
            (tmp_path / file).write_bytes(text if isinstance(text, bytes) else text.encode())
        return netrel.read([tmp_path / file for file in files], **options)

    return read
