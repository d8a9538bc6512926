"""The Lexis surfaces: rates by year and age, and their change from the year before."""

from typing import Any

import numpy as np

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.selection import SeriesKey
from tempo_sql.outputs.report.tables import DECIMALS, Row

# Below this rate a few births make a large relative change, and noise would hide the pattern.
_SMALLEST_BASE = 0.001

_CELLS = f"""
with cells as (
    select
        source, population, year, year_span, age,
        round(rate, {DECIMALS}) as rate,
        case
            when lag(year + year_span) over by_age = year and lag(rate) over by_age >= {_SMALLEST_BASE}
                then round(rate / lag(rate) over by_age - 1, 4)
        end as change
    from age_specific_rates
    semi join detailed using (source, population)
    where isfinite(rate) and not is_projected
    window by_age as (partition by source, population, age order by year)
)

select
    source, population, list(year) as year, list(year + year_span) as year_end, list(age) as age,
    list(rate) as rate, list(change) as change
from cells
group by source, population
"""


def surfaces(connection: Connection) -> dict[SeriesKey, Row]:
    table = connection.sql(_CELLS).to_arrow_table()
    keys = zip(table["source"].to_pylist(), table["population"].to_pylist(), strict=True)
    return {
        key: _surface(
            *(
                table[name][row].values.to_numpy(zero_copy_only=False)
                for name in table.column_names[2:]
            )
        )
        for row, key in enumerate(keys)
    }


def _surface(years: Any, year_ends: Any, ages: Any, rates: Any, changes: Any) -> Row:
    """Grids with a row for each age. A gap in the years is a column of nulls."""
    edges = np.union1d(years, year_ends)
    all_ages = np.arange(ages.min(), ages.max() + 1)

    def grid(values: Any) -> Any:
        cells = np.full((len(all_ages), len(edges) - 1), None)
        is_known = np.isfinite(values)
        cells[(ages - ages.min())[is_known], np.searchsorted(edges, years)[is_known]] = values[
            is_known
        ]
        return cells.tolist()

    return {
        "year_edges": edges.tolist(),
        "ages": all_ages.tolist(),
        "rate": grid(rates),
        "change": grid(changes) if np.isfinite(changes).any() else None,
        "smallest_base": _SMALLEST_BASE,
    }
