"""What `demo` tells a person: the corrections beside the truth."""

import click

from tempo_sql.cli.tables import print_table
from tempo_sql.store.warehouse import Folder, Warehouse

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
