"""The report's data as the page holds them: an index of all series, and their details in blocks.

Each piece is gzipped JSON in base 64. The page unpacks a block when it first shows one of its series.
"""

import base64
import gzip
from typing import Any

import msgspec

from tempo_sql.outputs.report.tables import Row

# Enough for their common words to compress away, and few enough to unpack at once.
_SERIES_PER_BLOCK = 32


def packed(data: Row) -> Row:
    """Returns `data` as its `index`, and `blocks` with the `details` of each series in turn."""
    everything: list[Row] = data["series"]
    details = [series["details"] for series in everything]
    listed = [{**series, "details": None} for series in everything]
    return {
        "index": _compressed({**data, "series": listed}),
        "series_per_block": _SERIES_PER_BLOCK,
        "blocks": [
            _compressed(details[start : start + _SERIES_PER_BLOCK])
            for start in range(0, len(details), _SERIES_PER_BLOCK)
        ],
    }


def _compressed(value: Any) -> str:
    return base64.b64encode(gzip.compress(msgspec.json.encode(value), 4, mtime=0)).decode()
