"""The estimates from births by month as they would have stood, beside the TFR that came later.

Each case becomes a series of its own, with its facts cut, and the warehouse's own models run on it.
"""

from tempo_sql import udfs
from tempo_sql.database.connection import Connection
from tempo_sql.models.plan import current_plan

# The estimate looks back six years for rates and fifteen for seasons, so older facts are left out.
_CUT_FACTS = """
create schema store;
create table store.lexis_fact as
with years as (
    select source, population, label, measure, held.year
    from (select distinct source, population, measure, year from past.lexis_fact) as held
    inner join cases using (source, population)
    where held.year <= base_year and (measure in ('births', 'rate') or has_women)
    qualify held.year >= max(held.year) over (partition by label, measure)
        - if(measure in ('births', 'rate'), 6, 2)
)
select facts.* replace (label as population)
from past.lexis_fact as facts
inner join years using (source, population, measure, year);

create table monthly_fact as
select facts.* replace (cases.source as source, label as population)
from past.monthly_fact as facts
inner join cases on facts.source = months_source and facts.population = cases.population
where facts.year * 12 + month between (cases.year - 16) * 12 and cases.year * 12 + months
"""

_TRIALS = """
create table trials as
with ratios as (
    select label, sum(later.value) / sum(earlier.value) as ratio_of_births
    from cases
    inner join monthly_fact as later on later.population = label and later.year = cases.year
    inner join monthly_fact as earlier on earlier.population = label and earlier.year = base_year
    where earlier.month = later.month and later.value + earlier.value is not null
    group by label
)
select
    cases.*, method, flags, months_observed, tfr, tfr_lower, tfr_upper,
    base_tfr * ratio_of_births as tfr_by_ratio
from cases
inner join ratios using (label)
inner join (select * rename (population as label) from tfr_estimates) using (source, label, year)
"""


def run_trials(connection: Connection, cases: str) -> None:
    """Leave the table `trials` in an empty database, to which a warehouse is attached as `past`.

    `cases` selects source, population, year, base_year, has_women, months (the last one seen of the
    year) and months_source (where those are taken from).
    """
    connection.execute(
        f"""create table cases as
        select
            chosen.*, (row_number() over ())::varchar as label,
            base.tfr as base_tfr, later.tfr as later_tfr
        from ({cases}) as chosen
        inner join past.period_indicators as later using (source, population, year)
        inner join past.period_indicators as base using (source, population)
        where base.year = base_year and base.tfr + later.tfr is not null"""
    )
    connection.execute(_CUT_FACTS)
    udfs.register(connection)
    plan = current_plan()
    needed = {"main.tfr_estimates"}
    for model in reversed(plan.models):
        if model.name in needed:
            needed.update(model.inputs)
    for name in needed & plan.stored_inputs - {"store.lexis_fact", "main.monthly_fact"}:
        connection.execute(f"create schema if not exists {name.partition('.')[0]}")
        connection.execute(f"create view {name} as from past.{name}")
    connection.execute("set disabled_optimizers = 'join_order,build_side_probe_side'")  # as a build
    for model in plan.models:
        if model.name in needed:
            connection.execute(f"create schema if not exists {model.schema}")
            connection.execute(f"create table {model.name} as {model.sql}")
    connection.execute(_TRIALS)
