"""A download is whole or refused, and a server's wishes are kept."""

import gzip
import threading
import tracemalloc
import zlib

import pytest

from tempo_sql.errors import InputError
from tempo_sql.sources.web import client, replies
from tests.sources.servers import RATES

PACKED = gzip.compress(RATES)
GZIP = {"Content-Encoding": "gzip", "Content-Length": None}
NOON = "Mon, 01 Jan 2024 12:00:00 GMT"


@pytest.mark.parametrize(
    "setback",
    [
        (503, b"", {}),
        (409, b"", {}),
        (200, RATES[:50], {"Content-Length": len(RATES)}),
        (
            200,
            b"32\r\n%s\r\n" % RATES[:50],
            {"Transfer-Encoding": "chunked", "Content-Length": None},
        ),
        (200, PACKED[:-45], GZIP),
        (200, PACKED[:-1], {"Content-Encoding": "gzip"}),
        (200, PACKED[:-8] + bytes(8), GZIP),
        (200, zlib.compress(RATES)[:-5], {"Content-Encoding": "deflate"}),
    ],
    ids=["unwell", "updating", "cut", "chunks", "gzip", "gzip's end", "checksum", "deflate"],
)
def test_a_passing_failure_is_tried_again_but_not_for_ever(serve, download, tmp_path, setback):
    server = serve()
    server.script = [setback] * client.ATTEMPTS
    with pytest.raises(InputError, match="in 4 attempts"):
        download(server.url)
    assert not (tmp_path / "cache").exists()
    server.script = [setback]
    assert download(server.url) == RATES


def test_a_silent_server_is_given_up(serve, download, monkeypatch):
    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.05)
    is_over = threading.Event()
    server = serve(lambda _: is_over.wait() and (200, RATES, {}))
    with pytest.raises(InputError, match="silent"):
        download(server.url)
    is_over.set()


@pytest.mark.parametrize(
    ("coding", "body"),
    [
        ("gzip", gzip.compress(RATES[:50]) + gzip.compress(RATES[50:])),
        ("deflate", zlib.compress(RATES)),
        ("deflate", zlib.compress(RATES, wbits=-15)),
        ("identity", RATES),
    ],
)
def test_a_packed_reply_is_unpacked(serve, download, coding, body):
    assert download(serve(lambda _: (200, body, {"Content-Encoding": coding})).url) == RATES


def test_a_reply_that_unpacks_past_the_limit_is_refused_as_it_streams(serve, download, monkeypatch):
    monkeypatch.setattr(replies, "MAX_BYTES", 1 << 20)
    bomb = gzip.compress(bytes(1 << 25))
    server = serve(lambda _: (200, bomb, GZIP))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="larger than the limit"):
            download(server.url)
        assert tracemalloc.get_traced_memory()[1] < 1 << 24
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("cut", "wait"), [(RATES[:-2], 0), (RATES[:-8], 86_400)])
def test_a_tag_cannot_pin_a_reply_whose_end_was_not_marked(serve, download, clock, cut, wait):
    server = serve(lambda _: (200, RATES, {"ETag": '"1"'}))
    server.script = [(200, cut, {"ETag": '"1"', "Content-Length": None})]
    download(server.url)
    clock.sleep(wait)
    assert download(server.url) == RATES
    clock.sleep(86_400)
    assert download(server.url) == RATES
    assert server.statuses == [200, 200, 304]


def test_last_modified_is_sent_back(serve, download):
    server = serve(lambda _: (200, RATES, {"Last-Modified": NOON}))
    assert download(server.url) == download(server.url)
    assert server.requests[1].headers["If-Modified-Since"] == NOON


@pytest.mark.parametrize("retry_after", ["120", NOON.replace("12:00", "12:02")])
def test_retry_after_is_waited_for(serve, download, clock, retry_after):
    server = serve()
    server.script = [(429, b"", {"Retry-After": retry_after, "Date": NOON})]
    assert download(server.url) == RATES
    assert clock.now == pytest.approx(120)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((503, b"", {"Retry-After": "3600"}), "not to be called for 3,600 seconds"),
        ((200, b"", {"Content-Length": 1 << 31}), "larger than the limit"),
        ((206, RATES[:50], {}), "206"),
        ((304, b"", {}), "304"),
        ((401, b"", {}), "netrc"),
        ((400, {"errorTypeCode": "X", "message": "No such table"}, {}), r"400 .*\(No such table\)"),
        ((302, b"", {"Location": "file:///births.csv"}), "cannot be fetched"),
    ],
)
def test_a_refusal_is_reported_at_once(serve, download, reply, message):
    server = serve(lambda _: reply)
    with pytest.raises(InputError, match=message):
        download(server.url)
    assert len(server.requests) == 1


def test_a_circle_of_redirects_ends(serve, download):
    with pytest.raises(InputError, match="redirected more than"):
        download(serve(lambda _: (302, b"", {"Location": "/again"})).url)


def test_a_selection_is_never_ignored(serve, download):
    with pytest.raises(InputError, match="--select does not apply"):
        download(serve().url, select={"year": "2020"})
