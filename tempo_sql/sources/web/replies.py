"""Receiving a body: unpacked as it streams, within a limit, and to its very end."""

import io
import json
import time
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, Any

import httpx

from tempo_sql.sources.web.failures import MORE_TIME, FetchError, TransientError

MAX_BYTES = 1 << 30
CUT_SHORT = "the download was cut short"

_PIECE_BYTES = 1 << 20
_START_BYTES = 1 << 16


@dataclass(frozen=True)
class Reply:
    body: IO[bytes]
    headers: Mapping[str, str] = field(default_factory=dict)
    has_marked_end: bool = True  # by a length, a last chunk or a checksum; else it may be cut

    @classmethod
    def of_json(cls, document: Any) -> "Reply":
        return cls(io.BytesIO(json.dumps(document, separators=(",", ":")).encode()))

    def read(self, size: int = -1) -> bytes:
        self.body.seek(0)
        return self.body.read(size)

    @property
    def start(self) -> str:
        return self.read(_START_BYTES).decode("utf-8-sig", errors="replace")

    @property
    def ends_a_line(self) -> bool:
        self.body.seek(max(self.body.seek(0, 2) - 1, 0))
        return self.body.read() == b"\n"

    def json(self) -> Any:
        try:
            return json.loads(self.read())
        except (ValueError, RecursionError):
            remedy = "Check that the address is the API's, not a web page's, or try again later"
            raise FetchError("the reply is not JSON, or is cut off", remedy) from None


def receive(response: httpx.Response, body: IO[bytes], seconds: float, *, is_table: bool) -> Reply:
    """Reads the body, or the start of a refusal. A service's table may come as a .gz file."""
    declared = response.headers.get("Content-Length", "")
    check_size(int(declared) if declared.isdecimal() else 0)
    codings = {c.strip() for c in response.headers.get("Content-Encoding", "").lower().split(",")}
    if unknown := codings & {"br", "compress", "zstd"}:
        cause = f"the reply is packed with {min(unknown)}, which was not asked for"
        raise FetchError(cause, "Download the file and load that")
    is_packed = bool(codings & {"gzip", "x-gzip", "deflate"})
    chunks = _timed(response.iter_raw(), seconds)
    pieces = filter(None, _unpacked(chunks) if is_packed else chunks)
    first = next(pieces, b"")
    is_archive, whole = is_table and first.startswith(b"\x1f"), chain([first], pieces)
    for piece in _unpacked(whole) if is_archive else whole:
        body.write(piece)
        check_size(body.tell())
        if response.status_code != 200 and body.tell() > _START_BYTES:
            break
    is_chunked = "chunked" in response.headers.get("Transfer-Encoding", "").lower()
    has_marked_end = is_packed or is_archive or is_chunked or declared.isdecimal()
    return Reply(body, response.headers, has_marked_end)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        cause = f"is larger than the limit of {MAX_BYTES >> 20} MiB"
        raise FetchError(cause, "Ask for a smaller selection")


def _timed(chunks: Iterator[bytes], seconds: float) -> Iterator[bytes]:
    deadline = time.monotonic() + seconds
    for chunk in chunks:
        if time.monotonic() > deadline:
            cause = f"the download takes over {seconds / 60:g} minutes"
            raise FetchError(cause, f"Download the file and load that, or {MORE_TIME}")
        yield chunk


def _unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """httpx would accept a stream without its end, and unpack a chunk to any size."""
    stream = None
    try:
        for chunk in chunks:
            while chunk:
                if stream is None or stream.eof:  # a gzip may have several members
                    has_header = chunk[0] == 0x1F or chunk[0] & 0x0F == zlib.DEFLATED
                    stream = zlib.decompressobj(32 + 15 if has_header else -15)
                yield stream.decompress(chunk, _PIECE_BYTES)
                chunk = (
                    stream.unused_data.lstrip(b"\0\r\n") if stream.eof else stream.unconsumed_tail
                )
        if stream:
            yield stream.flush()
    except zlib.error:
        raise TransientError("the download is damaged") from None
    if stream and not stream.eof:
        raise TransientError(CUT_SHORT)
