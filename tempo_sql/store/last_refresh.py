"""How the last refresh ended, kept outside the database: an idle or failed one writes none.

The note is a JSON file of fixed size that is overwritten in place, so it also fits on a full disk.
Where even that is forbidden, it goes to the user's cache.
"""

import contextlib
import hashlib
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Struct

from tempo_sql.database import resources
from tempo_sql.errors import LockedError, TempoError, loggable
from tempo_sql.files.locking import exclusively
from tempo_sql.files.secrets import redacted
from tempo_sql.store.state import now
from tempo_sql.store.warehouse import Warehouse

_ROOM = 4096
_UNFINISHED = "It was stopped before its end."


class LastRefresh(Struct):
    succeeded_at: datetime | None = None  # in UTC; of this refresh or an earlier one
    failure: str | None = None


@contextlib.contextmanager
def locked_and_noted(place: Warehouse, wait: float) -> Iterator[LastRefresh]:
    """Hold the lock for a refresh. It succeeds unless it raises, or sets the note's `failure`."""
    with contextlib.ExitStack() as held:
        try:
            held.enter_context(place.locked(wait))
        except TempoError as error:
            if not isinstance(error, LockedError):
                _note_failure(place, str(error))
            raise
        _note_failure(place, _UNFINISHED)
        outcome = LastRefresh()
        try:
            yield outcome
        except Exception as error:
            _note_failure(place, loggable(error))
            raise
        if outcome.failure:
            _note_failure(place, outcome.failure)
        else:
            _write(place, LastRefresh(now()))


def set_room_aside(place: Warehouse) -> None:
    """For the first note. Hold the lock."""
    if not place.last_refresh.exists():
        _write(place, _read(place))


def read(place: Warehouse) -> LastRefresh:
    """Returns the note. A refresh that may still be running has not failed."""
    note = _read(place)
    if note.failure != _UNFINISHED:
        return note
    try:
        with exclusively(place.lock, 0, "writing"):
            return _read(place)  # it may have ended since the first look
    except (LockedError, OSError):
        return LastRefresh(note.succeeded_at)


def _note_failure(place: Warehouse, message: str) -> None:
    first_line = redacted(message).partition("\n")[0].encode(errors="replace").decode()
    _write(place, LastRefresh(_read(place).succeeded_at, first_line[: _ROOM // 8]))


def _spare(place: Warehouse) -> Path:
    name = hashlib.sha256(bytes(place.folder)).hexdigest()[:32]
    return resources.cache_home() / "refreshes" / name


def _read(place: Warehouse) -> LastRefresh:
    notes = []
    for path in (_spare(place), place.last_refresh):
        with contextlib.suppress(OSError, msgspec.DecodeError):
            note = msgspec.json.decode(path.read_bytes(), type=LastRefresh)
            notes.append((path.stat().st_mtime_ns, note))
    return max(notes, key=lambda dated: dated[0])[1] if notes else LastRefresh()


def _write(place: Warehouse, note: LastRefresh) -> None:
    content, spare = msgspec.json.encode(note).ljust(_ROOM), _spare(place)
    with contextlib.suppress(OSError):  # a refresh never fails for want of its note
        try:
            with place.last_refresh.open("r+b" if place.last_refresh.exists() else "wb") as file:
                file.write(content)
        except OSError:
            spare.parent.mkdir(parents=True, exist_ok=True)
            spare.write_bytes(content)
        else:
            spare.unlink()
