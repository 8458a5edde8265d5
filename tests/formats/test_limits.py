import gzip
import io
import zipfile

import pytest

from netrel import InputError
from netrel.formats import limits

TABLE = "from,to\n" + "a,b\n" * 50_000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [ " + "a [ " * 500, "nested deeper"),
        ("<graphml>" + "<a>" * 500, "nested deeper"),
        ('{"links": ' + "[" * 200 + "]" * 200 + "}", "nested deeper"),
        ('{"links": ' + "[" * 5000, "nested deeper"),
        ("*Vertices 99999999999", "the limit is"),
        ("%%MatrixMarket matrix coordinate\n99999999999 99999999999 1\n1 2", "the limit is"),
        ("from,to" + ",c" * 6000 + "\na,b", "The limits are"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml><graph><node id="&a;"/></graph></graphml>', "not expanded"),
        (
            '<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><graphml><graph>&a;</graph></graphml>',
            "not expanded",
        ),
    ],
    ids=range(9),
)
def test_refusals(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text, "input")


def test_a_doctype_without_entities_is_read(read_text):
    text = '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml><graph><node id="a&amp;b"/></graph></graphml>'
    assert read_text(text, "input").node_ids == ["a&b"]


def test_size_and_expansion(read_text, monkeypatch):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("links.csv", TABLE)
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 1000)
    for packed in (gzip.compress(TABLE.encode()), archive.getvalue()):
        with pytest.raises(InputError, match="unpacks to more than"):
            read_text(packed, "input")
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(TABLE)
