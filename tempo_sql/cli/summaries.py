"""What `standardize` and `demo` print for a person once they are done."""

import shlex
from typing import Any

import click

from tempo_sql.cli.tables import print_table
from tempo_sql.store.warehouse import Folder, Warehouse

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
