-- Each part in each observed year in which its parent has a TFR.
-- key: source, parent, population, year
-- requires: population_parts
with parents as (
    select source, population as parent, year, year_span, tfr as parent_tfr
    from period_indicators
    where tfr is not null and not is_projected
)

select source, parent, population, year, year_span, parent_tfr
from population_parts
inner join parents using (source, parent)
where year between coalesce(first_year, year) and coalesce(last_year, year)
