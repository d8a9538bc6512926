"""Writes the models that follow from the list of indicators: their figures, needs and catalogue."""

import itertools
from collections.abc import Iterable, Mapping, Sequence

from tempo_sql.database.quoting import literal
from tempo_sql.models.indicators import PERSPECTIVES, Indicator, read_indicators
from tempo_sql.models.model import Model

_FIGURES = """\
-- Every indicator by {when} in one column, before any is flagged. NULL figures have no row.
-- key: source, population, {when}, indicator
-- build only
{tables}
"""

_TABLE = """\
select source, population, {when}, indicator, value, {error} as standard_error
from (select source, population, {when}, {columns} from {table}) as wide
unpivot (value for indicator in ({names}))
"""

_NEEDS = """\
-- What each indicator needs to have a value, and the check under which findings says so.
-- key: perspective, indicator
-- inline
select * from (values {rows}) as needs (perspective, indicator, "check", need)
"""

_DERIVED = """\
-- Each indicator beside all that it is built on, itself included. It takes their flags of years_before
-- years earlier: all of them, or those of only_check. One row per way from an origin to an indicator.
-- inline
-- build only
select * from (values {rows}) as ways (perspective, indicator, origin, years_before, only_check)
"""

_CATALOGUE = """\
-- The indicators of indicators and indicators_by_cohort.
-- key: perspective, indicator
select
    -- period (in indicators) or cohort (in indicators_by_cohort).
    perspective,
    -- Its column in a wide table, such as period_indicators or cohort_indicators.
    indicator,
    -- A name to show.
    label,
    -- What it is measured in.
    unit,
    -- What it is, and when it is NULL.
    description,
    -- Whose method it is.
    citation
from (values {rows}) as entries (perspective, indicator, label, unit, description, citation)
"""


def long_tables(models: Mapping[str, Model]) -> dict[str, str]:
    """Return the SQL of each of these models, by name."""
    found = {side: read_indicators(models.values(), side).values() for side in PERSPECTIVES}
    every = [(side, one) for side, indicators in found.items() for one in indicators]
    return {
        **{
            f"catalogue.by_{when}": _figures(found[side], when)
            for side, when in PERSPECTIVES.items()
        },
        "catalogue.needs": _with_rows(
            _NEEDS, ((side, i.name, *(i.needs or ())) for side, i in every)
        ),
        "catalogue.derived_indicators": _with_rows(
            _DERIVED,
            ((side, i.name, *way) for side, i in every for way in [(i.name, 0, None), *i.origins]),
        ),
        "main.indicator_catalogue": _with_rows(
            _CATALOGUE,
            ((side, i.name, i.label, i.unit, i.description, i.citation) for side, i in every),
        ),
    }


def _with_rows(sql: str, rows: Iterable[Sequence[str | int | None]]) -> str:
    texts = (", ".join(str(v) if isinstance(v, int) else literal(v) for v in row) for row in rows)
    return sql.format(rows=", ".join(f"({text})" for text in dict.fromkeys(texts)))


def _figures(indicators: Iterable[Indicator], when: str) -> str:
    tables = []
    for model, its_own in itertools.groupby(indicators, lambda indicator: indicator.model):
        names = [indicator.name for indicator in its_own]
        errors = {name: f"{name}_se" for name in names if f"{name}_se" in model.columns}
        cases = " ".join(f"when '{name}' then {error}" for name, error in errors.items())
        values = [f"cast({name} as double) as {name}" for name in names]
        tables.append(
            _TABLE.format(
                when=when,
                table=model.table,
                names=", ".join(names),
                columns=", ".join([*values, *errors.values()]),
                error=f"case indicator {cases} end" if cases else "cast(null as double)",
            )
        )
    return _FIGURES.format(when=when, tables="union all\n".join(tables))
