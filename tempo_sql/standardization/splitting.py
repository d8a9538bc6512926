"""Splits histories into cells of births and exposure, in a database that never touches the disk.

Women who were born in one month move along one line of the Lexis diagram. So the SQL in
sql/histories cuts each line into pieces once, and an episode is a run of its line's pieces.
"""

from functools import cache
from string import Template
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, arrow_table, scalar
from tempo_sql.readers.survey.histories import Histories
from tempo_sql.readers.survey.programmes import PARITY
from tempo_sql.readers.survey.records import keep_only
from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.standardization.periods import DEFAULT_AGES, Periods, observe

Columns = dict[str, NDArray[Any]]

_WOMEN_AT_ONCE = 50_000
_PIECES_AT_ONCE = 200_000
_MOST_KEYS = 5_000_000
_MONTHS = 1 << 20  # more than a line can span


def columns_of(table: pa.Table) -> Columns:
    """NULL becomes NaN."""
    return {name: table[name].to_numpy() for name in table.column_names}


class Pieces(NamedTuple):
    unit: Ints
    key: Ints  # of the cell
    births: Floats
    exposure: Floats


class Split:
    """Episodes in the order of their units, cut on some clocks. `cells` has their sums."""

    def __init__(
        self, connection: Connection, episodes: str, keys: str, cut: str, batches: list[str]
    ) -> None:
        """`episodes` is a query, whose `keys` tell lines apart. `cut` makes pieces of `lines`."""
        connection.execute(
            f"""create or replace table lines as
            select {keys}, row_number() over () as line, min(starts) as starts, max(ends) as ends
            from ({episodes}) group by {keys}"""
        )

        def fetched(query: str) -> Columns:
            return columns_of(arrow_table(connection, query))

        names = ", ".join(connection.sql(cut).columns[3:])  # of the clocks, after line and months
        clocks = fetched(f"select distinct {names} from ({cut}) order by all")
        codes = fetched(f"select distinct code from ({episodes}) order by code")["code"]
        # Laid end to end, the lines make one axis of time.
        span = f"line * {_MONTHS} + own.starts as starts, line * {_MONTHS} + own.ends as ends"
        clock = f"dense_rank() over (order by {names}) - 1 as clock"
        pieces = fetched(f"select {span}, {clock} from ({cut}) as own order by 1")
        self._keys, self._months = pieces["clock"] * len(codes), pieces["ends"] - pieces["starts"]
        query = f"""select unit, {span}, code, weight, births
            from ({episodes}) as own join lines using ({keys})"""
        parts = [_runs(fetched(f"{query} where {b} order by 1, 2"), pieces, codes) for b in batches]
        self._runs = {n: np.concatenate([part.pop(n) for part in parts]) for n in [*parts[0]]}
        self.size = int(self._runs["size"].sum())  # in pieces

        sums = self._summed(connection)
        self._sorted_keys, self._numbers = sums.pop("key"), None
        if (size := self._sorted_keys.max(initial=0) + 1) <= _MOST_KEYS:
            self._numbers = np.zeros(size, np.int64)
            self._numbers[self._sorted_keys] = np.arange(len(self._sorted_keys))
        rows, patterns = np.divmod(self._sorted_keys, max(len(codes), 1))
        self.cells = {name: values[rows] for name, values in clocks.items()}
        self.cells |= {"code": codes[patterns], **sums}

    def cells_of(self, keys: Ints) -> Ints:
        """Returns the cells' numbers. A table of all keys is the quicker way, where it is small."""
        if self._numbers is None:
            return np.searchsorted(self._sorted_keys, keys)
        return self._numbers[keys]

    def of_units(self, first: int, end: int) -> Pieces:
        edges = np.searchsorted(self._runs["unit"], np.array([first, end], np.int32))
        return self._pieces(slice(*edges))

    def _pieces(self, rows: slice) -> Pieces:
        runs = {name: values[rows] for name, values in self._runs.items()}
        sizes = runs["size"].astype(np.int64)
        ends = np.cumsum(sizes)
        pieces = np.arange(sizes.sum()) + np.repeat(runs["first"] - (ends - sizes), sizes)
        months, births = self._months[pieces], np.zeros(len(pieces))
        months[ends - sizes] -= runs["before"]
        months[ends - 1] -= runs["after"]
        births[ends - 1] = runs["weight"] * runs["births"]
        keys = self._keys[pieces] + np.repeat(runs["pattern"], sizes)
        exposure = np.repeat(runs["weight"], sizes) * months / 12
        return Pieces(np.repeat(runs["unit"], sizes), keys, births, exposure)

    def _summed(self, connection: Connection) -> Columns:
        schema = pa.schema({"key": pa.int64(), "births": pa.float64(), "exposure": pa.float64()})
        step = _PIECES_AT_ONCE // int(self._runs["size"].max(initial=1))
        batches = (
            pa.record_batch(list(self._pieces(slice(start, start + step))[1:]), schema)
            for start in range(0, len(self._runs["size"]), step)
        )
        connection.register("spread", pa.RecordBatchReader.from_batches(schema, batches))
        sums = "select key, sum(births) as births, sum(exposure) as exposure from spread"
        return columns_of(arrow_table(connection, f"{sums} group by key order by key"))


def _runs(episodes: Columns, pieces: Columns, codes: Ints) -> Columns:
    """Returns each episode as a run of pieces, less some months before and after. Millions are held."""
    first = np.searchsorted(pieces["starts"], episodes["starts"], "right") - 1
    last = np.searchsorted(pieces["ends"], episodes["ends"])
    return {
        "unit": episodes["unit"].copy(),
        "weight": episodes["weight"].copy(),
        "births": episodes["births"].astype(np.int16),
        "pattern": np.searchsorted(codes, episodes["code"]).astype(np.int32),
        "first": first.astype(np.int32),
        "size": (last + 1 - first).astype(np.int16),
        "before": (episodes["starts"] - pieces["starts"][first]).astype(np.int16),
        "after": (pieces["ends"][last] - episodes["ends"]).astype(np.int16),
    }


class Splitter:
    """Makes the table `episodes`, and from it `splits`: by age and period as 0, then by birth order."""

    def __init__(self, histories: Histories, options: AnalysisOptions) -> None:
        connection = histories.connection
        self.ages = options.range_of("ages") or DEFAULT_AGES
        observe(histories, options)
        self.periods = periods = Periods(histories, options)
        connection.execute(_sql("units", window=periods.window))
        strata = arrow_table(connection, "select stratum_number from units order by unit")
        self.unit_strata: Ints = strata[0].to_numpy()
        step = 1 + _WOMEN_AT_ONCE * len(strata) // histories.count
        batches = [f"unit between {n} and {n + step - 1}" for n in range(0, len(strata), step)]
        for number, batch in enumerate(batches):
            into = "insert into episodes" if number else "create table episodes as"
            connection.execute(f"{into} {_sql('episodes', batch=batch)}")
        keep_only(connection, "episodes", "women")

        code = "code" + "".join(
            f" + {factor.stride} * least(parity, {len(factor.levels) - 1})"
            for factor in histories.factors
            if factor.name.casefold() == PARITY
        )
        cut = _sql(
            "by_age_and_period",
            first_age=self.ages[0],
            age_width=options.age_width or 1,
            period_origin=periods.origin,
            period_months=periods.months,
        )
        episodes = f"select * replace ({code} as code) from episodes"
        self.splits = {0: Split(connection, episodes, "born, window_number", cut, batches)}
        highest = scalar(connection, "select max(parity) + 1 from episodes")
        for order in range(1, min(options.hazards or 0, highest) + 1):
            episodes = _sql("at_risk", order=order)
            cut = _sql("by_birth_order", order=order)
            self.splits[order] = Split(connection, episodes, "origin, completed_age", cut, batches)
        keep_only(connection, "women")


def _sql(name: str, **values: object) -> str:
    return _template(name).substitute(values)


@cache
def _template(name: str) -> Template:
    return Template((resources.SQL / "histories" / f"{name}.sql").read_text("utf-8"))
