"""Which series and standardizations go into a report."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from tempo_sql.database.connection import Connection, column
from tempo_sql.errors import TempoError

SeriesKey = tuple[str, str]

NOTHING_LOADED = (
    "Nothing is loaded, so there is nothing to report. Run `tempo-sql load PATH` on a Human Fertility "
    "Database download or on a table of births and women by age, or try `tempo-sql demo`."
)

# In a report of more series than this, those that are no country and have no parts get brief pages.
_MOST_IN_DETAIL = 500
_CHOSEN = """
create or replace temp table chosen as
select
    source, population,
    count(*) over () > {} and territory is null
        and (source, population) not in (select (source, parent) from population_parts) as is_brief
from populations
semi join selection using (source, population);

create or replace temp view detailed as select source, population from chosen where not is_brief
"""


@dataclass(frozen=True)
class Selection:
    series: list[SeriesKey]
    analyses: list[str]


def choose(connection: Connection, sources: Sequence[str], populations: Sequence[str]) -> Selection:
    """Every name given must match something, so that a typing error cannot drop a series unseen.

    A standardization is named as a source is, and belongs to no population.
    """
    series: list[SeriesKey] = connection.execute(
        "select source, population from populations order by all"
    ).fetchall()
    analyses = column(connection, "select analysis from analyses order by all")
    if not series and not analyses:
        raise TempoError(NOTHING_LOADED)
    _require("source", sources, {*(source for source, _ in series), *analyses})
    series = [key for key in series if not sources or key[0] in sources]
    _require("population", populations, {code for _, code in series}, sources)
    return Selection(
        [key for key in series if not populations or key[1] in populations],
        [name for name in analyses if name in sources or not (sources or populations)],
    )


def register(connection: Connection, selection: Selection) -> None:
    """Makes the table `chosen` of the series, and `detailed` of those whose pages are not brief."""
    schema = pa.schema({"source": pa.string(), "population": pa.string()})
    keys = [dict(zip(schema.names, key, strict=True)) for key in selection.series]
    connection.register("selection", pa.Table.from_pylist(keys, schema))
    connection.execute(_CHOSEN.format(_MOST_IN_DETAIL))


def _require(kind: str, names: Sequence[str], known: set[str], within: Sequence[str] = ()) -> None:
    for name in names:
        if name in known:
            continue
        by_case = {other.casefold(): other for other in known}
        nearest = [by_case[match] for match in difflib.get_close_matches(name.casefold(), by_case)]
        listed = ", ".join(sorted(known)[:12]) + (", …" if len(known) > 12 else "")
        hint = (
            f"Did you mean {' or '.join(nearest)}?"
            if nearest
            else f"Choose from: {listed or 'none'}"
        )
        place = f" in {' or '.join(within)}" if within else ""
        raise TempoError(f"There is no {kind} '{name}'{place}. {hint}")
