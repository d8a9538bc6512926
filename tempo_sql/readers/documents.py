"""The documents within a file, a folder or an archive.

Archives are unpacked in memory, so a member's name is only ever a label and never a path.
"""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.errors import InputError
from tempo_sql.files.listing import files_under, is_clutter, unreadable
from tempo_sql.regexes import regex

MAX_UNPACKED_BYTES = 1 << 30
MAX_MEMBERS = 10_000
MAX_NESTING = 3

_KEPT_UNMEASURED = 1 << 25
_CHUNK = 1 << 22
# What Spark and its like leave beside their files.
_BOOKKEEPING = regex(r"/(_SUCCESS|_(common_)?metadata|_(started|committed)_\d+)$")
_PARTITIONED = regex(r"(.*?)((?:/[^/=]+=[^/]*)*)/([^/]*)", re.DOTALL)
_OFFICE_MARKERS = {"[Content_Types].xml", "mimetype"}
_DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, lzma.LZMAError, zlib.error, EOFError, ValueError)


class Document(Struct, frozen=True):
    name: str
    content: bytes
    is_member: bool = False  # found within a folder or archive rather than named by the user
    beside: frozenset[str] = frozenset()  # the file names in that folder or archive
    stored_digests: frozenset[str] = frozenset()  # see `Reading.digests`


def documents_in(path: Path, name: str | None = None) -> Iterator[Document]:
    """Yield each document at `path`. `name` stands for the path in messages."""
    try:
        yield from _with_parts_joined(_unpacked(path, name))
    except MemoryError:
        raise too_large(name or str(path)) from None


def too_large(name: str) -> InputError:
    return InputError(name, "does not fit in memory", "Split it into smaller files and load those")


def _unpacked(path: Path, name: str | None) -> Iterator[Document]:
    files = files_under(path)
    beside = frozenset(file.name for file in files)
    for file in files:
        label = name or str(file)
        try:
            _check_size(label, file.stat().st_size, MAX_UNPACKED_BYTES)
            content = file.read_bytes()
        except OSError as error:
            raise unreadable(label, error) from None
        yield from _Unpacker().unpack(Document(label, content, file != path, beside), depth=0)


def _with_parts_joined(documents: Iterable[Document]) -> Iterator[Document]:
    """Parquet files in folders such as year=2018, or named part-0, are the parts of one table."""
    tables: dict[str, list[tuple[str, bytes, dict[str, str]]]] = {}
    for document in documents:
        place = document.is_member and _PARTITIONED.fullmatch(document.name)
        if place and "/_delta_log/" in document.name:
            cause = "is the log of a Delta table, whose Parquet files may hold deleted rows"
            raise InputError(document.name, cause, "Export the table, and load that")
        if place and _BOOKKEEPING.search(document.name):
            continue
        if place and document.content[:4] == b"PAR1" and (place[2] or place[3][:5] == "part-"):
            keys = dict(re.findall(r"/([^/=]+)=([^/]*)", place[2]))
            tables.setdefault(place[1], []).append((document.name, document.content, keys))
        else:
            yield document
    for folder, parts in tables.items():
        from tempo_sql.readers.formats.parquet import Part, joined_parquet

        yield Document(folder, joined_parquet(folder, [Part(*part) for part in parts]), True)


def _check_size(name: str, size: int, allowed: int) -> None:
    if size > allowed:
        raise InputError(
            name,
            f"holds more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB, unpacked",
            "Split it into smaller files and load those",
        )


class _Unpacker:
    """Opens one file's nested archives, within one allowance of bytes."""

    def __init__(self) -> None:
        self._bytes_left = MAX_UNPACKED_BYTES

    def unpack(self, document: Document, depth: int) -> Iterator[Document]:
        is_gzip = document.content.startswith(b"\x1f\x8b")
        if not is_gzip and not document.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield document
            return
        if depth == MAX_NESTING:
            cause = f"archives are nested more than {MAX_NESTING} deep"
            raise InputError(document.name, cause, "Unpack it and load the files")
        try:
            if is_gzip:
                stream = gzip.GzipFile(fileobj=io.BytesIO(document.content))
                content = self._read(document.name, stream)
                yield from self.unpack(replace(document, content=content), depth + 1)
            else:
                yield from self._unzip(document, depth)
        except _DAMAGED as error:
            cause = f"the archive is cut off or damaged ({error})"
            raise InputError(document.name, cause, "Download it again") from None
        except (RuntimeError, OSError) as error:
            cause = f"the archive cannot be opened ({error})"
            raise InputError(document.name, cause, "Unpack it and load the files") from None

    def _unzip(self, document: Document, depth: int) -> Iterator[Document]:
        archive = zipfile.ZipFile(io.BytesIO(document.content))
        members = [member for member in archive.infolist() if not member.is_dir()]
        _check_size(document.name, sum(member.file_size for member in members), self._bytes_left)
        if len(members) > MAX_MEMBERS:
            cause = f"holds more than the limit of {MAX_MEMBERS:,} files"
            raise InputError(document.name, cause, "Unpack it and load the files you need")
        if _OFFICE_MARKERS & set(archive.namelist()):
            yield document
            return
        beside = frozenset(PurePosixPath(member.filename).name for member in members)
        for member in sorted(members, key=lambda member: member.filename):
            if not is_clutter(PurePosixPath(member.filename)):
                name = f"{document.name}/{member.filename}"
                content = self._read(name, archive.open(member))
                yield from self.unpack(Document(name, content, True, beside), depth + 1)

    def _read(self, name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        """A gzip does not state its size, so a large one is measured before any of it is kept."""
        content = io.BytesIO()
        with stream:
            if isinstance(stream, gzip.GzipFile):
                size = content.write(stream.read(_KEPT_UNMEASURED))
                while size <= self._bytes_left and (chunk := stream.read(_CHUNK)):
                    size += len(chunk)
                _check_size(name, size, self._bytes_left)
                stream.seek(content.tell())
            while chunk := stream.read(_CHUNK):
                content.write(chunk)
        self._bytes_left -= content.tell()
        _check_size(name, 0, self._bytes_left)
        return content.getvalue()
