import contextlib

import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.sources import copies
from tempo_sql.sources.downloads import mirror
from tempo_sql.sources.web import pacing
from tests.sources.servers import RATES, Server


class Clock:
    """Time that passes only by sleeping."""

    def __init__(self):
        self.now = 0.0

    def time(self):
        self.now += 1e-6
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture(autouse=True)
def clock(monkeypatch, tmp_path):
    """Also keeps the tests from this user's proxy, logins and count of calls."""
    # Reading the usual certificates takes longer than a download, and these servers need none.
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setattr(pacing, "cache_home", lambda: tmp_path / "user")
    clock = Clock()
    for module in (pacing, copies):
        monkeypatch.setattr(module, "time", clock)
    return clock


@pytest.fixture
def serve():
    def start(answer=lambda _: (200, RATES, {}), host="127.0.0.1"):
        return running.enter_context(Server(answer, host))

    with contextlib.ExitStack() as running:
        yield start


@pytest.fixture
def download(tmp_path):
    """The bytes of a location's first document, fetched as a refresh of a stored input would."""

    def fetch(location, patience=None, **options):
        files = mirror(
            location, ReadOptions(**options), tmp_path / "cache", lambda _: True, patience
        )
        return files[0][1].read_bytes()

    return fetch
