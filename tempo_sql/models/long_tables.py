"""The long tables and their catalogue, which follow from the wide tables' column comments.

A column is an indicator when its comment reads `Label [unit]. Description. Method: citation.`
Its standard error, if it has one, is the column of its name and `_se`.
"""

import re
from collections.abc import Mapping

from tempo_sql.database.quoting import literal
from tempo_sql.models.model import Model

_INDICATOR = re.compile(
    r"(?P<label>[^\[]+) \[(?P<unit>[^\]]+)\]\. ?(?P<text>.*?)(?: ?Method: (?P<citation>.+)\.)?"
)

_PERIOD = """\
-- Every period indicator in one column, for BI tools. NULL figures have no row.
-- key: source, population, year, indicator
with figures as ({figures}),

flagged as (
    select
        source, population, year, indicator,
        max(flag) filter (where flag = 'series_end') as series_end,
        max(flag) filter (where flag = 'series_start') as series_start,
        max(flag) filter (where flag = 'unreliable') as unreliable
    from flags.by_year
    group by source, population, year, indicator
)

select
    source,
    population,
    year,
    indicator,
    -- The figure, in the catalogue's unit.
    value,
    -- The year's flags, as in period_indicators, and any of the figure's own: series_end and
    -- series_start (shaky, near the ends of a run of years) and unreliable. Separated by commas. The
    -- figure's own have their reasons in findings.
    nullif(concat_ws(',', flags, series_end, series_start, unreliable), '') as flags,
    standard_error
from figures
left join flagged using (source, population, year, indicator)
"""

_COHORT = """\
-- Every cohort indicator in one column, for BI tools. NULL figures have no row.
-- key: source, population, cohort, indicator
with figures as ({figures}),

flagged as (
    select distinct source, population, cohort, indicator, 'unreliable' as flags from flags.by_cohort
)

select
    source,
    population,
    cohort,
    indicator,
    -- The figure, in the catalogue's unit.
    value,
    -- unreliable, with its reason in findings; or NULL.
    flags,
    standard_error
from figures
left join flagged using (source, population, cohort, indicator)
"""

_FIGURES = """
    select source, population, {keys}, indicator, value, case indicator {cases} end as standard_error
    from (select source, population, {keys}, {names}, {errors} from {table}) as wide
    unpivot (value for indicator in ({names}))
"""

_CATALOGUE = """\
-- The indicators of indicators and indicators_by_cohort.
-- key: perspective, indicator
select
    -- period (in indicators) or cohort (in indicators_by_cohort).
    perspective,
    -- Its column in period_indicators or cohort_indicators.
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
    """The SQL of each, by model name."""
    period, cohort = models["main.period_indicators"], models["main.cohort_indicators"]
    rows = [
        ", ".join(map(literal, (perspective, name, *match.groups())))
        for perspective, model in (("period", period), ("cohort", cohort))
        for name, match in _indicators(model).items()
    ]
    return {
        "main.indicators": _PERIOD.format(figures=_figures(period, "year, flags")),
        "main.indicators_by_cohort": _COHORT.format(figures=_figures(cohort, "cohort")),
        "main.indicator_catalogue": _CATALOGUE.format(rows=", ".join(f"({row})" for row in rows)),
    }


def _figures(model: Model, keys: str) -> str:
    names = _indicators(model)
    with_errors = [name for name in names if f"{name}_se" in model.columns]
    return _FIGURES.format(
        table=model.table,
        keys=keys,
        names=", ".join(names),
        errors=", ".join(f"{name}_se" for name in with_errors),
        cases=" ".join(f"when '{name}' then {name}_se" for name in with_errors),
    )


def _indicators(model: Model) -> dict[str, re.Match[str]]:
    matches = {name: _INDICATOR.fullmatch(comment) for name, comment in model.columns.items()}
    return {name: match for name, match in matches.items() if match}
