"""`plot`: indicators as a plotly figure, for a notebook."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from plotly.graph_objects import Figure

from tempo_sql.commands.results import Readable, opened_results
from tempo_sql.database.connection import Connection, column
from tempo_sql.database.messages import suggestion
from tempo_sql.errors import TempoError
from tempo_sql.outputs.figure import Line, Point, draw

_POPULATIONS = """
select source, population, name, territory from populations
where source = coalesce(?, source) order by all
"""
_POINTS = {
    "period": """select year, year_span, value, standard_error, indicators.flags
        from indicators inner join period_indicators using (source, population, year)""",
    "cohort": "select cohort, 1, value, standard_error, flags from indicators_by_cohort",
}
# What one population shows besides its indicators. Each gives a label and then a point.
_EXTRAS = (
    """select label || ', the latest adjusted TFR', year, 1, value, standard_error, flags,
        value_lower, value_upper
    from latest_indicators
    inner join indicator_catalogue using (indicator)
    where source = ? and population = ? and is_adjusted_tfr and perspective = 'period'""",
    """select 'Estimate from monthly births', year, 1, tfr, null, concat_ws(',', 'estimated', flags),
        tfr_lower, tfr_upper
    from tfr_estimates
    where source = ? and population = ? and tfr is not null
    order by year""",
)
_OBSERVED_AND_ADJUSTED = ("tfr", "tfr_bf", "tfr_dagger")

_SCHEDULES = """
select age, 1, rate, null, null from age_specific_rates
where source = ? and population = ? and year = ? and rate is not null order by age
"""
_EVERY_TENTH_YEAR = """
select year from period_indicators
where source = ? and population = ? and tfr is not null and not is_projected
qualify (max(year) over () - year) in (0, 10, 20, 30) order by year
"""
_FORECAST = """
select year, 1, {0}, null, flags, {0}_lower, {0}_upper from period_forecasts
where source = ? and population = ? and scenario = ? and {0} is not null order by year
"""
_FORECAST_OF = {"tfr_forecast": "tfr", "births_forecast": "births"}

Series = tuple[str, str, str]  # source, population and name


def plot(
    population: str | Sequence[str],
    indicators: str | Sequence[str] | None = None,
    *,
    source: str | None = None,
    years: int | Sequence[int] = (),
    scenarios: str | Sequence[str] = "forecast",
    warehouse: Readable = None,
) -> Figure:
    """A plotly figure of one or more populations, each given by its code or its name.

    `indicators` are names from `indicator_catalogue`, with a panel for each unit. By default one
    population shows its observed, adjusted and estimated TFRs, and several their TFRs. Flags and
    errors are drawn. Besides, "rate" gives the age schedules of `years`, by default the last and
    every tenth before it; and "tfr_forecast" or "births_forecast" what was observed and then each
    of `scenarios`. `warehouse` may also be a connection, such as `compute` returns.
    """
    with opened_results(warehouse) as connection:
        every = connection.execute(_POPULATIONS, [source]).fetchall()
        chosen = [_find(every, wanted, source) for wanted in _listed(population)]
        is_overview = indicators is None and len(chosen) == 1
        names = _OBSERVED_AND_ADJUSTED if is_overview else _listed(indicators or "tfr")
        lines: list[Line] = []
        for series, name in itertools.product(chosen, names):
            if name == "rate":
                lines += _schedules(connection, series, _listed(years))
            elif name in _FORECAST_OF:
                lines += _forecasts(connection, series, _FORECAST_OF[name], _listed(scenarios))
            else:
                lines.append(_line(connection, series, name))
        if is_overview:
            for sql in _EXTRAS:
                if rows := connection.execute(sql, chosen[0][:2]).fetchall():
                    points = [Point(*row[1:]) for row in rows]
                    lines.append(lines[0]._replace(label=rows[0][0], points=points))
    lines = [line for line in lines if line.points or not is_overview]
    if not any(line.points for line in lines):
        raise TempoError(f"There is no {' or '.join(names)} to plot. The table findings says why.")
    return draw(lines)


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _find(every: Sequence[Any], wanted: str, source: str | None) -> Series:
    # A code outranks a name, and a name a territory.
    for field in (1, 2, 3):
        found = [row for row in every if (row[field] or "").casefold() == str(wanted).casefold()]
        if len(found) == 1:
            return found[0][0], found[0][1], found[0][2]
        if found:
            listed = " and ".join(f"{row[1]} of source {row[0]}" for row in found)
            raise TempoError(f"{wanted} could be {listed}. Give its code, and source=.")
    place = f" in source {source}" if source else ""
    names = [text for row in every for text in row[1:3]]
    hint = suggestion(str(wanted), names, "The table populations lists them.")
    raise TempoError(f"There is no population {wanted}{place}. {hint}")


def _line(connection: Connection, series: Series, indicator: str) -> Line:
    catalogue = {
        name: entry
        for name, *entry in connection.execute(
            # A name that both perspectives have means the period's.
            "select indicator, perspective, label, unit from indicator_catalogue order by perspective"
        ).fetchall()
    }
    if indicator not in catalogue:
        hint = suggestion(
            indicator,
            [*catalogue, "rate", *_FORECAST_OF],
            "The table indicator_catalogue lists them.",
        )
        raise TempoError(f"There is no indicator {indicator}. {hint}")
    perspective, label, unit = catalogue[indicator]
    source, population, name = series
    rows = connection.execute(
        f"{_POINTS[perspective]} where source = ? and population = ? and indicator = ? order by 1",
        [source, population, indicator],
    ).fetchall()
    axis = "year" if perspective == "period" else "cohort"
    return Line(f"{name} ({source})", label, axis, unit, [Point(*row) for row in rows])


def _schedules(connection: Connection, series: Series, years: Sequence[int]) -> list[Line]:
    source, population, name = series
    lines = []
    for year in years or column(connection, _EVERY_TENTH_YEAR, [source, population]):
        rows = connection.execute(_SCHEDULES, [source, population, int(year)]).fetchall()
        points = [Point(*row) for row in rows]
        lines.append(Line(f"{name} ({source})", str(year), "age", "births per woman", points))
    return lines


def _forecasts(
    connection: Connection, series: Series, indicator: str, scenarios: Sequence[str]
) -> list[Line]:
    """Returns the observed line, and then one for each scenario."""
    observed = _line(connection, series, indicator)
    known = column(connection, "select distinct scenario from period_forecasts")
    lines = [observed]
    for scenario in scenarios:
        if known and scenario not in known:
            hint = suggestion(scenario, known, f"There are {', '.join(sorted(known))}.")
            raise TempoError(f"There is no scenario {scenario}. {hint}")
        rows = connection.execute(_FORECAST.format(indicator), [*series[:2], scenario]).fetchall()
        label = f"{observed.label}, {scenario.replace('_', ' ')}"
        lines.append(observed._replace(label=label, points=[Point(*row) for row in rows]))
    return lines
