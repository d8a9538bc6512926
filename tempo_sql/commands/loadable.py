"""What a program may pass as data. A refresh with nothing to do imports this, so it needs no library."""

import os
from collections.abc import Iterable
from typing import Any, Protocol, runtime_checkable

OWN_SOURCE = "own"  # of frames and queries, unless another is named


@runtime_checkable
class Frame(Protocol):
    """pandas, Polars, Arrow, a DuckDB relation, or anything else that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


@runtime_checkable
class LazyFrame(Protocol):
    def collect(self) -> Frame: ...


Loadable = (
    str
    | os.PathLike[str]
    | Frame
    | LazyFrame
    | Iterable[str | os.PathLike[str] | Frame | LazyFrame]
)
