-- Two populations whose new years each follow the other's last year far better than their own.
-- Distances are squares, in units of an ordinary year's change in level and mean age.
with steps as (
    select
        *,
        pow(0.03, 2) * old_total + noise as level_unit,
        pow(0.12, 2) + mean_age_noise as age_unit,
        squared_gap(old_total, new_total) / level_unit + pow(new_age - old_age, 2) / age_unit as distance
    from moves
    inner join (select source, is_of_areas from tests) using (source)
    where is_new and kind = 'TFR' and year = old_year + 1
    -- The more populations, the further two of them go by chance, and the means of tiny areas have
    -- heavy tails.
    qualify distance > greatest(6, 3 + if(is_of_areas, 4, 2) * ln(count(*) over (partition by source, year)))
),

fits as (
    select
        source, year, own.population, other.population as other, own.old_total, own.new_total,
        other.old_total as others_total
    from steps as own
    inner join steps as other using (source, year)
    where squared_gap(other.old_total, own.new_total) / other.level_unit
        + pow(own.new_age - other.old_age, 2) / other.age_unit < other.distance / 4
)

select
    source, population,
    printf(
        '%s in %d looks swapped with %s: its TFR goes from %.3f to %.3f, the other''s from %.3f to %.3f,'
            || ' and their mean ages change places too',
        population, year, other, old_total, new_total, others_total, mirror.others_new_total
    ) as message
from fits
inner join (
    select source, year, other as population, population as other, new_total as others_new_total from fits
) as mirror using (source, year, population, other)
order by population, year
