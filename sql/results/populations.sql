-- The series that are loaded.
-- key: source, population
with spans as (
    select source, population, min(year) as first_year, max(year) as last_year
    from period.moments
    where birth_order = 0
    group by source, population
),

sums as (
    select source, population from parts.summed_facts
    union
    select source, population from parts.summed_months
)

select
    source,
    population,
    -- Its name, or else its code.
    coalesce(name, population) as name,
    -- ISO 3166-1 alpha-3, or ISO 3166-2 for a part of a country. NULL where there is none. To join
    -- sources, use territory.
    iso_code,
    -- The first year with a TFR.
    first_year,
    -- The last year with a TFR.
    last_year,
    -- Whether births or rates by birth order are loaded, or follow from conditional rates.
    has_orders,
    -- Whether its figures are simulated rather than observed.
    is_simulated,
    -- What must still be loaded before it has any rates: births or exposure. Otherwise NULL.
    case
        when has_rates then null
        when not has_births then 'births'
        when not has_exposure then 'exposure'
    end as awaits,
    -- The release date of its newest file, where stated.
    released_on,
    -- Who published its data.
    credit,
    -- The key on which to join sources: iso_code, unless the series covers other ground than that code
    -- suggests, or there is none. FXX is metropolitan France, DE-FRG the Federal Republic in its borders
    -- of each year, DE-EAST and DE-WEST the parts of Germany, and XKX Kosovo. NULL where it is unknown.
    territory,
    -- Its name, source and code in one text that no other series has, for a drop-down or a legend.
    case
        when coalesce(name, population) = population then population || ' (' || source || ')'
        else name || ' (' || source || ' ' || population || ')'
    end as series_label,
    -- Whether any of its figures are the sums of its parts in population_parts, and were not loaded.
    sums.population is not null as is_sum_of_parts
from schedules.holdings
left join schedules.territories using (source, population)
left join spans using (source, population)
left join sums using (source, population)
