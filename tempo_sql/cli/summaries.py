"""What `load`, `standardize` and `demo` print for a person once they are done."""

import shlex
from collections.abc import Sequence
from typing import Any

import click

from tempo_sql.cli.tables import print_table
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.store.warehouse import Folder, Warehouse

_SERIES_SHOWN = 60

_CHANGED = "(select distinct source, population from revisions where run_id = $run)"

_LATEST = f"""
select
    source, population, coalesce(nullif(name, population), '') as name, first_year || '-' || last_year,
    max(value) filter (indicator = 'tfr'),
    max(value) filter (indicator = 'mac'),
    max(value) filter (is_adjusted_tfr),
    concat_ws(
        '; ',
        max(indicator || case
            when flags like '%unreliable%' then ' (unreliable)'
            when flags like '%series_start%' then ' (short series)'
            else ''
        end) filter (is_adjusted_tfr),
        max('the TFR is unreliable') filter (indicator = 'tfr' and flags like '%unreliable%')
    )
from populations
semi join {_CHANGED} as changed using (source, population)
inner join latest_indicators using (source, population)
where last_year is not null
group by source, population, name, first_year, last_year
order by source, population
"""

_ESTIMATES = f"""
select population, year, tfr, tfr_lower, tfr_upper, months_observed
from tfr_estimates
semi join {_CHANGED} as changed using (source, population)
where tfr is not null
qualify year = max(year) over (partition by source, population)
order by source, population
"""

_AWAITED = """
select
    source,
    coalesce(list(population order by population) filter (awaits = 'exposure'), []),
    coalesce(list(population order by population) filter (awaits = 'births'), [])
from populations
where list_contains(?, source)
group by all order by all
"""

# A series with no figure at all has no revision either, and most needs its warnings told.
_CONCERNED = f"""
select * from findings
anti join (
    select source, population from latest_indicators where indicator <> 'tfr_estimate'
    except from {_CHANGED}
) as unchanged using (source, population)
where list_contains($sources, source) and severity = 'warning'
"""

# The reader's own remarks were printed with their files, and what a series awaits just above.
_WARNINGS = f"""
select first(concat_ws(' ', population, year) || ': ' || message order by population, year desc), count(*)
from ({_CONCERNED})
anti join (from populations where awaits is not null) as waiting using (source, population)
where flag is null and "check" <> 'reader_remark'
group by "check"
order by "check"
"""

_FLAGGED = f"""
select count(distinct (source, population, indicator, year, cohort))
from ({_CONCERNED})
where flag = 'unreliable'
"""


_NAMES_SHOWN = 8


_YEARS_SHOWN = 12
_RISKS_SHOWN = 60

_PERIOD = "concat(year, '-' || nullif(year + year_span - 1, year))"

_ANALYSIS = "select baseline, variance, misfit_factor from analyses where analysis = $name"

_RISKS = """
select
    factor, level, relative_risk, relative_risk_lower, relative_risk_upper, round(births)::bigint,
    case when is_baseline then 'baseline' else coalesce(note, '') end
from relative_risks
where analysis = $name
order by parameter
"""

_YEARS = f"""
select
    {_PERIOD}, tfr_crude, tfr_standardized, tfr_standardized_lower, tfr_standardized_upper,
    tfr_baseline_observed, mac_crude, mac_standardized, coalesce(note, '')
from standardized_tfr
where analysis = $name
order by year
"""

_LATEST_PROFILES = f"""
select
    {_PERIOD}, factor, level, tfr_standardized, tfr_standardized_lower, tfr_standardized_upper,
    round(births)::bigint
from group_tfr
semi join standardized_rates_by_level using (analysis, factor)
where analysis = $name and tfr_standardized is not null
qualify year = max(year) over ()
order by level
"""

_LATEST_MISFITS = f"""
select {_PERIOD}, factor, level, tfr, tfr_standardized
from group_tfr
inner join analyses using (analysis)
where analysis = $name and factor = misfit_factor and tfr_standardized is not null
qualify year = max(year) over ()
order by level
"""

_FITS = """
select 0 as birth_order, deviance, degrees_of_freedom, iterations, converged
from analyses where analysis = $name
union all
select birth_order, deviance, degrees_of_freedom, iterations, converged
from hazard_fits where analysis = $name
order by birth_order
"""

Rows = list[tuple[Any, ...]]


_AGAINST_TRUTH = """
select name, year, true_quantum, tfr, tfr_bf, tfr_dagger
from period_indicators
inner join simulated_quantum using (source, population, year)
inner join populations using (source, population)
where has_orders and year in (1960, 1985, 1995, 2005)
order by name, year
"""

_DISTRICTS = """
select population, cast(births as integer), own.tfr, pooled.tfr, pooled.tfr_se
from area_estimates as pooled
inner join period_indicators as own using (source, population, year)
where source = 'simulated' and year = 2024
order by births desc
"""

_SURVEY = """
select year, tfr_crude_5y, tfr_standardized_5y
from standardized_tfr inner join analyses using (analysis)
where is_simulated and year % 10 = 2
order by year
"""


def print_loaded(warehouse: Folder, sources: Sequence[str], run_id: int) -> None:
    place = Warehouse.at(warehouse)
    with place.read() as connection:
        _print_series(connection, sources, run_id)
        _print_estimates(connection, run_id)
        click.echo()
        for source, *sides in connection.execute(_AWAITED, [sources]).fetchall():
            print_awaited(source, *sides)
        _print_warnings(connection, {"sources": sources, "run": run_id})
    click.echo(f"Saved in {place.database}")


def _print_series(connection: Connection, sources: Sequence[str], run_id: int) -> None:
    rows = connection.execute(_LATEST, {"run": run_id}).fetchall()
    held = scalar(
        connection,
        "select count(last_year) from populations where list_contains(?, source)",
        [sources],
    )
    if rows:
        click.echo("\nThe last year of each series that changed:")
        names = ("source", "population", "name", "years", "TFR", "mean age", "adjusted TFR", "note")
        print_table(names, rows[:_SERIES_SHOWN], decimals=3)
    if len(rows) > _SERIES_SHOWN:
        click.echo(f"... and {len(rows) - _SERIES_SHOWN:,} more, in the table latest_indicators.")
    if held > len(rows):
        click.echo(
            f"{held - len(rows):,} {'other ' if rows else ''}series kept every yearly figure."
        )


def _print_estimates(connection: Connection, run_id: int) -> None:
    if rows := connection.execute(_ESTIMATES, {"run": run_id}).fetchall():
        click.echo("\nEstimates from monthly births, with their 80 % intervals:")
        names = ("population", "year", "TFR", "from", "to", "months seen")
        print_table(names, rows[:_SERIES_SHOWN], decimals=3)


def _print_warnings(connection: Connection, chosen: dict[str, object]) -> None:
    lines = [
        f"{message}{f' ({count - 1:,} more like it.)' if count > 1 else ''}"
        for message, count in connection.execute(_WARNINGS, chosen).fetchall()
    ]
    if flagged := scalar(connection, _FLAGGED, chosen):
        lines.append(f"Figures flagged as unreliable: {flagged:,}.")
    for line in lines:
        click.echo(f"Warning: {line}")
    if lines:
        click.echo("The table findings has every warning and its reason.")


def print_awaited(source: str, without_women: Sequence[str], without_births: Sequence[str]) -> None:
    sides = (
        ("exposure", "exposure or women", without_women),
        ("births", "births by age", without_births),
    )
    for missing, wanted, names in sides:
        if names:
            more = f" and {len(names) - _NAMES_SHOWN:,} more" if names[_NAMES_SHOWN:] else ""
            click.echo(
                f"Missing {missing} for {', '.join(names[:_NAMES_SHOWN])}{more}: "
                f"no rates until you load the {wanted} into source {source}."
            )
    if without_women and without_births:
        is_one_pair = len(without_women) == len(without_births) == 1
        pair = shlex.quote(f"{without_births[0]}={without_women[0]}") if is_one_pair else "OLD=NEW"
        click.echo(
            "Those names are left over on each side. If they are one place spelt in two ways, load "
            f"the women again with --rename {pair}."
        )


def print_analysis(warehouse: Folder, name: str) -> None:
    place = Warehouse.at(warehouse)
    with place.read() as connection:
        ((baseline, variance, factor),), risks, years, profiles, misfits, fits = (
            connection.execute(query, {"name": name}).fetchall()
            for query in (_ANALYSIS, _RISKS, _YEARS, _LATEST_PROFILES, _LATEST_MISFITS, _FITS)
        )
    _print_risks(risks)
    _print_years(years, baseline)
    _print_profiles(profiles)
    if factor:
        _print_misfits(misfits, factor)
    click.echo(f"\nThe limits are 95 %. {variance}")
    _print_fits(fits)
    hazards = ", hazard_risks, hazard_curves" if len(fits) > 1 else ""
    tables = f"standardized_tfr, relative_risks, group_tfr{hazards}"
    click.echo(f"Saved as analysis {name} in {place.database}: {tables}.")


def _print_risks(risks: Rows) -> None:
    if risks:
        click.echo()
        names = ("factor", "level", "relative risk", "lower", "upper", "births", "note")
        print_table(names, risks[:_RISKS_SHOWN], decimals=3)
    if len(risks) > _RISKS_SHOWN:
        click.echo(f"... and {len(risks) - _RISKS_SHOWN:,} more.")


def _print_years(years: Rows, baseline: str) -> None:
    """At even steps back from the last."""
    shown = [row for row in years if row[1] is not None] or years
    shown = shown[:: -((len(shown) - 1) // _YEARS_SHOWN + 1)][::-1]
    click.echo(f"\nThe TFR in {len(shown)} of {len(years)} periods, standardized to {baseline}:")
    tfrs = ("crude", "standardized", "lower", "upper", "baseline's own")
    print_table(("year", *tfrs, "mac_crude", "mac_standardized", "note"), shown, decimals=3)


def _print_profiles(profiles: Rows) -> None:
    if profiles:
        click.echo(
            "\nThe TFR of each level's own age profile, over the ages at which it is exposed:"
        )
        names = ("year", "factor", "level", "standardized", "lower", "upper", "births")
        print_table(names, profiles[:_RISKS_SHOWN], decimals=3)


def _print_misfits(groups: Rows, factor: str) -> None:
    click.echo(f"\nThe model does not fit the ages of {factor}. Each group's own TFR beside it:")
    names = ("year", "factor", "level", "own TFR", "model's TFR")
    print_table(names, groups[:_RISKS_SHOWN], decimals=3)
    click.echo(
        "tfr_for_mix_of_year() gives the effect of the mix from the groups' own rates. For a "
        f"model that fits, give --interactions {shlex.quote(f'age:{factor}')}."
    )


def _print_fits(fits: Rows) -> None:
    for order, deviance, freedom, iterations, converged in fits:
        model = f"Hazard of order {order}" if order else "Fit"
        ending = f"converged in {iterations} steps" if converged else "did NOT converge"
        click.echo(
            f"{model}: deviance {deviance:,.1f} on {freedom:,} degrees of freedom; {ending}."
        )


def print_demo(warehouse: Folder) -> None:
    with Warehouse.at(warehouse).read() as connection:
        rows = connection.execute(_AGAINST_TRUTH).fetchall()
        districts = connection.execute(_DISTRICTS).fetchall()
        survey = connection.execute(_SURVEY).fetchall()
    click.echo()
    print_table(
        ("population", "year", "true quantum", "tfr", "tfr_bf", "tfr_dagger"), rows, decimals=2
    )
    click.echo(
        "\nWhile births are postponed, tfr falls below the true quantum. tfr_bf recovers it when\n"
        "all ages postpone together, and tfr_dagger when each cohort postpones by its own amount.\n"
    )
    print_table(("district", "births in 2024", "own tfr", "pooled", "error"), districts, decimals=2)
    click.echo(
        "\nA small district's own tfr is mostly chance. The pooled one borrows from the nation and from\n"
        "the district's other years.\n"
    )
    print_table(("year", "survey's crude tfr", "standardized"), survey, decimals=2)
    click.echo(
        "\nIn the survey, women study longer and move to town, so the crude TFR falls faster than that\n"
        "of any one group. The standardized TFR leaves the change of make-up out."
    )
