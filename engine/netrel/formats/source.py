"""The one place where files are opened, unpacked and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path, PurePath
from typing import Any

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.ledger import Ledger

_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w-]+)")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
_UNDECODED = re.compile("[\udc80-\udcff]")
# Latin-1 fills the five gaps in Windows-1252, so that distinct ids stay distinct.
_WINDOWS_1252 = [bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in range(256)]


@dataclass
class Source:
    """One file, or a folder, under the name that messages use for it."""

    name: str
    content: bytes
    encoding: str | None = None
    folder: Path | None = None
    notices: list[str] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    companions: dict[str, "Source"] = field(default_factory=dict)
    """The other files of a shapefile, by suffix."""

    @classmethod
    def open(cls, path: Path, encoding: str | None, ledger: Ledger) -> "Source":
        try:
            if path.is_dir():
                return cls(path.resolve().name, b"", encoding, path, ledger=ledger)
            with path.open("rb") as file:
                too_large = path.stat().st_size > limits.MAX_BYTES
                content = b"" if too_large else _up_to(file, limits.MAX_BYTES)
        except FileNotFoundError:
            raise InputError(f"There is no file {str(path)!r}.") from None
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot read {str(path)!r}: {getattr(error, 'strerror', error)}.") from None
        if too_large or len(content) > limits.MAX_BYTES:
            raise InputError(f"{path.name} is larger than the limit of {limits.MAX_BYTES // 2**20:,} MB.")
        return cls(path.name, _decompressed(path.name, content), encoding, ledger=ledger)

    @property
    def _bare_name(self) -> PurePath:
        return PurePath(re.sub(r"(?i)\.(gz|bz2|xz)$", "", self.name))

    @property
    def stem(self) -> str:
        return self._bare_name.stem

    @property
    def suffix(self) -> str:
        return self._bare_name.suffix.lower()

    def at(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.at(line)}: {message}")

    @property
    def is_archive(self) -> bool:
        return self.folder is not None or self.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))

    @cached_property
    def members(self) -> dict[str, Callable[[], "Source"]]:
        """For each file in a zip file or folder, a function that opens it."""
        if self.folder is not None:
            try:
                paths = sorted(path for path in self.folder.iterdir() if path.is_file())
                # Some programs give each layer a folder of its own.
                paths = paths or sorted(path for path in self.folder.glob("[!.]*/*") if path.is_file())
            except OSError as error:
                raise InputError(f"Cannot read {self.name}: {error.strerror}.") from None
            names = (path.relative_to(self.folder).as_posix() for path in paths)
            return {name: partial(self._inside, path, name) for name, path in zip(names, paths, strict=True)}
        if not self.is_archive:
            return {}
        try:
            archive = zipfile.ZipFile(io.BytesIO(self.content))
        except _DAMAGE as error:
            raise _damaged(self.name, error) from None
        entries = [entry for entry in archive.infolist() if entry.filename and not entry.is_dir()]
        limits.check_unpacked(self.name, len(self.content), sum(entry.file_size for entry in entries))
        return {
            entry.filename: partial(self._unzip, archive, entry)
            for entry in entries
            if not entry.filename.startswith("__MACOSX/")
        }

    def _inside(self, path: Path, name: str) -> "Source":
        return replace(Source.open(path, self.encoding, self.ledger), name=name)

    def _unzip(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> "Source":
        try:
            with archive.open(entry) as file:
                content = _up_to(file, entry.file_size)
        except _DAMAGE as error:
            raise _damaged(self.name, error) from None
        return Source(self.member_name(entry.filename), content, self.encoding, ledger=self.ledger)

    def member_name(self, member: str) -> str:
        return member if self.folder else f"{self.name}/{member}"

    def offer(self, noun: str, parts: Iterable[str]) -> None:
        """Lists this file's sheets or tables, so that those which give no records are named in a notice."""
        self.ledger.offer(self.name, noun, {f"{self.name}/{part}": part for part in parts})

    def offer_members(self) -> None:
        """The same for the files of a zip file or folder."""
        shown = [name for name in self.members if not PurePath(name).name.startswith(".")]
        self.ledger.offer(self.name, "files", {self.member_name(name): name for name in shown})
        if self.folder is not None and not any("/" in name for name in self.members):
            inner = (path.name for path in sorted(self.folder.iterdir()) if path.is_dir())
            self.offer("folders", [name for name in inner if not name.startswith(".")])

    @cached_property
    def text(self) -> str:
        """Decoded, with "\\n" ending the lines."""
        text = self._decode().rstrip("\x1a\x00")
        # A few NULs are the padding of a fixed-width export.
        if len(_CONTROL.findall(text, 0, 4096)) > 2 or 4 * text.count("\x00") > len(text):
            raise InputError(
                f"{self.name} is not a text file, nor any other kind that netrel reads. "
                "Save it as CSV, xlsx, GraphML or GeoJSON."
            )
        text = tidied(text.replace("\x00", "").replace("\x1e", "").replace("\r\n", "\n").replace("\r", "\n"))
        return re.sub(r"(?m)^```\w*[ \t]*$", "", text) if text.startswith("```") else text

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format."""
        return "" if self.is_archive else self.text.lstrip()[:100_000]

    def _decode(self) -> str:
        marked = next((name for mark, name in _MARKS.items() if self.content.startswith(mark)), None)
        encoding = marked or self.encoding or _unmarked_utf16(self.content)
        if encoding is None:
            try:
                return self.content.decode()
            except UnicodeDecodeError as error:
                declared = _DECLARED.match(self.content)
                if declared and not declared[1].lower().startswith(b"utf"):
                    encoding = declared[1].decode()
                else:
                    return self._decode_legacy(error.start)
        try:
            return self.content.decode(encoding)
        except LookupError:
            raise InputError(f"{self.name}: {encoding!r} is not a known encoding. See --encoding.") from None
        except UnicodeError as error:
            line = self.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise self.error(
                line, f"this is not {encoding} text. Check --encoding, or save as UTF-8."
            ) from None

    def _decode_legacy(self, first_offset: int) -> str:
        line = self.content.count(b"\n", 0, first_offset) + 1
        self.notices.append(
            f"{self.at(line)}: not UTF-8, so it is read as Windows-1252. "
            "If names look wrong, give --encoding."
        )
        mixed = self.content.decode(errors="surrogateescape")
        stray = len(_UNDECODED.findall(mixed))
        if len(mixed) - len(mixed.encode("ascii", errors="ignore")) < 2 * stray:
            mixed = self.content.decode("ascii", errors="surrogateescape")
        # Otherwise it is UTF-8 with a few bytes pasted in from elsewhere, and only those are reinterpreted.
        return _UNDECODED.sub(lambda byte: _WINDOWS_1252[ord(byte[0]) - 0xDC00], mixed)


def tidied(text: str) -> str:
    """Without the differences that nobody can see, which would turn one node into two."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))


def _unmarked_utf16(content: bytes) -> str | None:
    sample = content[:400]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _up_to(file: Any, limit: int) -> bytes:
    """All of the file, or a little more than `limit` if it is longer."""
    chunks, size = [], 0
    while size <= limit and (chunk := file.read(min(2**24, limit + 1))):
        chunks.append(chunk)
        size += len(chunk)
    return b"".join(chunks)


def _decompressed(name: str, content: bytes) -> bytes:
    opener = next((opener for magic, opener in _DECOMPRESSORS.items() if content.startswith(magic)), None)
    if opener is None:
        return content
    try:
        with opener(io.BytesIO(content)) as file:
            unpacked = _up_to(file, limits.unpacked_allowance(len(content)))
    except _DAMAGE as error:
        raise _damaged(name, error) from None
    limits.check_unpacked(name, len(content), len(unpacked))
    return unpacked


def _damaged(name: str, error: Exception) -> InputError:
    return InputError(f"{name} cannot be unpacked ({error}). Get the file again, or unpack it yourself.")
