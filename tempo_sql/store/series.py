"""Tells which series changed, so that only those are computed and audited."""

from collections.abc import Collection

from tempo_sql.config.settings import Settings
from tempo_sql.database.connection import Connection
from tempo_sql.store.state import IS_STALE, now, stale_before

# A fingerprint is three hashes: of the figures; of all else that results show, such as dates; and of
# the series' parts.
_FINGERPRINTS = """
create or replace temp table fingerprints as
with hashes as (
    select
        source, population, 1 as facts, value is not null as is_figure,
        hash(
            measure, shape, year, year_span, cohort, age, age_width, age_kind, birth_order, order_kind,
            is_by_order, value
        ) as figure,
        hash(figure, flags, released_on) as context
    from store.lexis_fact
    union all
    select
        source, population, 1, value is not null,
        hash(year, month, value, basis) as figure, hash(figure, flags, released_on)
    from monthly_fact
    union all
    -- Sums taken in another order differ in their last digits, and that is no change.
    select
        source, population, 1, value is not null,
        hash(
            measure, shape, year, year_span, cohort, age, age_width, age_kind, birth_order, order_kind,
            is_by_order, round(value, 5)
        ) as figure,
        hash(figure, flags, released_on)
    from parts.summed_facts
    union all
    select
        source, population, 1, true,
        hash(year, month, round(value, 5), basis) as figure, hash(figure, flags, released_on)
    from parts.summed_months
    union all
    select source, population, 0, false, 0, hash(year, message) from parts.findings
    union all
    select source, population, 0, false, 0, hash(name, iso_code, credit) from store.file_populations
    union all
    select source, population, 0, false, 0, hash(year, message)
    from store.file_remarks semi join store.file_populations using (file_id, population)
    union all
    select source, population, 0, false, 0, hash(measure, shape, is_by_order, year, recency)
    from store.recency
    union all
    select source, population, 0, false, 0, hash(since_run, message)
    from held_back semi join store.file_populations using (source, population)
),
figures as (
    select
        source, population, sum(facts) as fact_count,
        concat(sum(figure) filter (is_figure), ' ', sum(context)) as fingerprint
    from hashes
    where source in (select unnest($1::varchar[]))
    group by source, population
),
parts as (
    select source, parent as population, sum(hash(links.population, first_year, last_year)) as parts
    from population_parts as links
    where source in (select unnest($1::varchar[]))
    group by source, parent
)
select
    source, population, coalesce(fact_count, 0) as fact_count,
    concat_ws(' ', coalesce(fingerprint, ' '), parts) as fingerprint
from figures
full join parts using (source, population)
"""

_CHANGED = """
create or replace temp table changed_series as
select
    source, population,
    coalesce(present.fact_count, 0) as size,
    past.fingerprint is not null as was_stored,
    split_part(coalesce(present.fingerprint, ''), ' ', 1)
        <> split_part(coalesce(past.fingerprint, ''), ' ', 1) as has_new_figures,
    split_part(coalesce(present.fingerprint, ''), ' ', 3)
        <> split_part(coalesce(past.fingerprint, ''), ' ', 3) as has_new_parts
from fingerprints as present
full join (from store.series where list_contains($1::varchar[], source)) as past using (source, population)
where present.fingerprint is distinct from past.fingerprint
"""


def find_changed_series(
    connection: Connection, sources: Collection[str], read: Collection[str], settings: Settings
) -> None:
    """Leave temporary tables: `changed_series`, whose facts changed within these sources, and
    `pending_series`, which adds those whose source has turned stale or fresh.

    Only a source that this run has `read` can turn fresh: new code may just hash in another way.
    """
    names = list(sources)
    connection.execute(_FINGERPRINTS, [names])
    connection.execute(_CHANGED, [names])
    connection.execute(
        "delete from store.series where list_contains(?::varchar[], source)", [names]
    )
    connection.execute("insert into store.series from fingerprints")

    connection.execute(
        f"""create or replace temp table freshness as
        select source, changed_at, {IS_STALE} as is_stale, was_stale
        from (
            select
                source,
                if(
                    list_contains($3::varchar[], source)
                        and source in (select source from changed_series where has_new_figures),
                    $2, coalesce(changed_at, $2)
                ) as changed_at,
                is_stale as was_stale
            from (select distinct source from store.series) left join store.sources using (source)
        )""",
        [stale_before(settings.stale_after_days), now(), list(read)],
    )
    connection.execute(
        """delete from store.sources;
        insert into store.sources select source, changed_at, is_stale from freshness;
        create or replace temp table pending_series as
        select source, population, size from changed_series
        union
        select source, population, fact_count from store.series inner join freshness using (source)
        where is_stale <> was_stale"""
    )
