"""A damaged file is read as some network or refused in words. NETREL_FUZZ_ROUNDS runs this for longer."""

import os
import random
import re
import shutil
import zipfile

import pytest

import netrel
from netrel.formats.inspection import Inspection
from netrel.formats.writers.output import export
from tests.formats.comparing import RING_LINES, TEXT_SAMPLES, write_layer

ROUNDS = int(os.environ.get("NETREL_FUZZ_ROUNDS", 150))
TOKEN = re.compile(rb'"[^"\n]*"|[\w.+-]+|\s+|.', re.DOTALL)
ODDITIES = [
    *(character.encode() for character in "\"'[]{}()<>,;:*%#=-.&0²٣\n\t \x00"),
    *(b"", b"-1", b"1e999", b"nan", b"inf", b"9" * 400, b"...", b"\xff"),
    *(b'""', b"[]", b"{}", b"null", b"true", b"[[1]]", b'"\\ud800"'),
]

pytestmark = pytest.mark.filterwarnings("error")


def damaged(content, chance):
    tokens = TOKEN.findall(content)
    for _ in range(chance.randint(1, 4)):
        at, action = chance.randrange(len(tokens)), chance.random()
        if action < 0.5:
            tokens[at] = chance.choice(ODDITIES)
        elif action < 0.7:
            tokens[at] = chance.choice(tokens)
        elif action < 0.85:
            tokens[at : at + chance.randint(1, 12)] = [b""]
        elif action < 0.95:
            tokens[at:at] = tokens[chance.randrange(len(tokens)) :][:15]
        else:
            tokens[at:] = [b""]
    return b"".join(tokens)


def is_read(*paths):
    try:
        network = netrel.read(paths)
    except netrel.InputError:
        return False
    assert len(set(network.node_ids)) == network.node_count > 0
    assert len(set(network.link_ids)) == network.link_count
    assert all(
        isinstance(identifier, str) and identifier for identifier in (*network.node_ids, *network.link_ids)
    )
    Inspection.of_network(network).model_dump_json()
    export(network, "json")
    return True


@pytest.mark.parametrize("name", [*TEXT_SAMPLES, "ring.nodes.csv", "feed/stops.txt", "feed/stop_times.txt"])
def test_text(samples, tmp_path, name):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    paths = [tmp_path / name.partition("/")[0], *([tmp_path / "ring.csv"] if "nodes" in name else [])]
    chance, content, outcomes = random.Random(name), (samples / name).read_bytes(), set()
    for _ in range(ROUNDS):
        (tmp_path / name).write_bytes(damaged(content, chance))
        outcomes.add(is_read(*paths))
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", ["ring.shp", "ring.gpkg", "ring.fgb"])
def test_gis_files(tmp_path, name):
    write_layer(tmp_path / name, RING_LINES, owner=list("abcdef"))
    parts = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    chance, outcomes = random.Random(name), set()
    for _ in range(ROUNDS // 3):
        victim = chance.choice(list(parts))
        content = bytearray(parts[victim])
        for at in chance.choices([at for at, byte in enumerate(content) if byte], k=chance.randint(1, 30)):
            content[at] = chance.choice([0, 255, chance.randrange(256)])
        victim.write_bytes(content[: chance.choice([None, None, None, chance.randrange(len(content))])])
        outcomes.add(is_read(tmp_path / name))
        victim.write_bytes(parts[victim])
    assert outcomes == {True, False}


def test_a_folder_of_pypsa_tables(samples, tmp_path):
    shutil.copytree(samples.parent / "cases/pypsa-load-series/grid", tmp_path, dirs_exist_ok=True)
    parts = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    chance, outcomes = random.Random(0), set()
    for _ in range(ROUNDS // 2):
        victim = chance.choice(list(parts))
        victim.write_bytes(damaged(parts[victim], chance))
        outcomes.add(is_read(tmp_path))
        victim.write_bytes(parts[victim])
    assert outcomes == {True, False}


def test_workbook(samples, tmp_path):
    path = tmp_path / "ring.xlsx"
    path.write_bytes(whole := export(netrel.read(samples / "ring.csv"), "xlsx"))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    chance, outcomes = random.Random(0), set()
    for _ in range(ROUNDS // 5):
        victim = chance.choice(list(parts))
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, damaged(content, chance) if name == victim else content)
        outcomes.add(is_read(path))
        path.write_bytes(damaged(whole, chance))
        outcomes.add(is_read(path))
    assert outcomes == {True, False}
