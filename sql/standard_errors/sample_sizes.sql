-- What one birth adds to a year's TFR, for cells that have no counts of their own: from the year's births,
-- or else from the scatter of the rates, where that shows a population small enough for chance to cause it.
-- key: source, population, year
with small as (
    select source, population, one_birth
    from standard_errors.scatter
    -- Beyond 2,500 women of each age, real irregularity passes for chance, as in Armenia and Ireland.
    where step_count >= 2 and one_birth >= 1e0 / 2500
)

select
    source, population, year,
    coalesce(tfr / nullif(births, 0), one_birth) as one_birth,
    births is null and one_birth is not null as is_estimated
from (select source, population, year, births from period.years) as years
inner join period.moments using (source, population, year)
left join small using (source, population)
where birth_order = 0
