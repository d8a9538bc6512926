"""`pxweb:URL`: a whole table, in as many requests as the service's limits call for."""

import bisect
import math
from collections.abc import Iterator, Mapping
from typing import Any

from tempo_sql.sources.services.json_stat_parts import joined
from tempo_sql.sources.services.pxweb_api import PxWebTable, table_at
from tempo_sql.sources.services.selection import Selection, selected
from tempo_sql.sources.web.client import Client
from tempo_sql.sources.web.failures import FetchError, TooLargeError
from tempo_sql.sources.web.replies import Reply

MAX_CELLS = 20_000_000

_PASSES = 3
# A refusal of fewer cells is not about their number.
_FEWEST_CELLS = 10


def fetch(client: Client, url: str, select: Mapping[str, str]) -> Reply:
    try:
        table = table_at(client, url, select)
        dataset = _one_release(table, selected(table.variables, {**table.select, **select}))
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"the reply is not that of a PxWeb table ({type(error).__name__}: {error})"
        remedy = "Give the table's address in the API, as in pxweb:https://HOST/api/v2/tables/ID"
        raise FetchError(cause, remedy) from None
    return Reply.of_json(dataset)


def _one_release(table: PxWebTable, wanted: Selection) -> dict[str, Any]:
    """Parts with different dates may straddle an update, so they must be confirmed."""
    earlier = None
    for _ in range(_PASSES):
        parts = list(_parts(table, wanted))
        dataset = joined(parts, wanted, table.title)
        if len({part.get("updated") for _, part in parts}) == 1 or dataset["value"] == earlier:
            return dataset
        earlier = dataset["value"]
    raise FetchError("the table kept changing while its parts were fetched", "Try again later")


def _parts(table: PxWebTable, wanted: Selection) -> Iterator[tuple[Selection, Any]]:
    _check_effort(table, wanted)
    pending, fetched = [wanted], 0
    while pending:
        part = pending.pop()
        if not _fits(table, part):
            pending += reversed(_cut(table, part))
            continue
        if part is not wanted:
            table.client.patience.progress(f"{fetched:,} of {_cells(wanted):,} cells are here")
        try:
            yield part, table.data(part)
            fetched += _cells(part)
        except FetchError as error:
            # PxWeb refuses too many cells with a bare 403, also below the limit that it states.
            is_too_large = isinstance(error, TooLargeError) or error.status == 403
            if not is_too_large or _cells(part) < _FEWEST_CELLS:
                raise
            table.max_cells = _cells(part) // 2
            _check_effort(table, wanted, refusal=error)
            pending.append(part)


def _cells(part: Selection) -> int:
    return math.prod(map(len, part.values()))


def _fits(table: PxWebTable, part: Selection) -> bool:
    return _cells(part) <= 1 or (_cells(part) <= table.max_cells and table.can_name(part))


def _cut(table: PxWebTable, part: Selection) -> list[Selection]:
    """As many values of the longest variable as fit, and the rest."""
    name = max(part, key=lambda name: len(part[name]))
    codes = part[name]
    too_many = bisect.bisect_left(
        range(len(codes)), True, lo=2, key=lambda n: not _fits(table, part | {name: codes[:n]})
    )
    return [part | {name: codes[: too_many - 1]}, part | {name: codes[too_many - 1 :]}]


def _check_effort(table: PxWebTable, wanted: Selection, refusal: FetchError | None = None) -> None:
    calls = math.ceil(_cells(wanted) / table.max_cells)
    seconds = calls / table.rate.calls * table.rate.seconds
    if _cells(wanted) > MAX_CELLS or seconds > table.client.patience.download_seconds:
        sizes = " × ".join(f"{len(codes):,} {name}" for name, codes in wanted.items())
        cause = f"{_cells(wanted):,} cells ({sizes}) are too many to fetch, in {calls:,} requests"
        raise refusal or FetchError(cause, "Narrow it with --select VARIABLE=VALUES")
