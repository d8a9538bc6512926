"""Waiting for a server, and keeping calls within its limit.

A server counts calls by the address they come from, so they are noted for the user, across
commands and warehouses. If the note cannot be kept, they are counted within the command.
"""

import contextlib
import hashlib
import json
import time
from collections.abc import Iterator

from msgspec import Struct, field

from tempo_sql.config.settings import Settings
from tempo_sql.database.resources import cache_home
from tempo_sql.files.atomic import write_whole
from tempo_sql.progress import Progress, quietly
from tempo_sql.sources.web.failures import MORE_TIME, FetchError

# For a clock that ticks coarsely at the other end.
_MARGIN = 1.02


class Patience(Struct, frozen=True):
    """How long to wait for a reply, and whom to tell meanwhile."""

    minutes: float = Settings.download_wait_minutes
    progress: Progress = quietly

    @property
    def seconds(self) -> float:
        return 60 * self.minutes

    @property
    def download_seconds(self) -> float:
        return 2 * self.seconds

    def pause(self, seconds: float, reason: str) -> None:
        """Sleeps, unless that would hold the warehouse's lock too long. It never ends early."""
        if seconds > self.seconds:
            cause = f"{reason}, and is not to be called for {seconds:,.0f} seconds"
            raise FetchError(cause, f"Try again after that, or {MORE_TIME}")
        self.progress(f"waiting {seconds:,.0f} s, since {reason}")
        time.sleep(seconds)


class Rate(Struct, frozen=True):
    calls: int
    seconds: float


class Pace(Struct):
    rate: Rate
    is_guess: bool = False  # then the rate that was last kept to is the better one
    _calls: list[float] = field(default_factory=list)

    @contextlib.contextmanager
    def turn(self, server: str, patience: Patience) -> Iterator[None]:
        """A call counts from its end, by when the server has surely counted it."""
        file = cache_home() / "calls" / hashlib.sha256(server.encode()).hexdigest()[:16]
        rate = self.rate
        with contextlib.suppress(OSError, ValueError, TypeError):
            calls, seconds, moments = json.loads(file.read_bytes())
            self._calls = sorted({*self._calls, *map(float, moments)})
            rate = Rate(int(calls), float(seconds)) if self.is_guess else rate
        now, window = time.time(), rate.seconds * _MARGIN
        self._calls = [moment for moment in self._calls if now - window < moment <= now]
        if len(self._calls) >= rate.calls:
            limit = f"the server allows {rate.calls} calls in {rate.seconds:g} seconds"
            patience.pause(self._calls[-rate.calls] + window - now, limit)
        try:
            yield
        finally:
            self._calls.append(time.time())
            with contextlib.suppress(OSError):
                file.parent.mkdir(parents=True, exist_ok=True)
                write_whole(file, json.dumps([rate.calls, rate.seconds, self._calls]).encode())
