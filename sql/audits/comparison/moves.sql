-- How each compared figure moved, on the ages that both sides have, beside how far it may. One row
-- per comparison. Roots are compared, since chance moves the root of a count alike at any size.
with cells as (
    select
        *,
        sum(old_value) over comparison as old_total,
        sum(new_value) over comparison as new_total
    from paired_cells
    where new_value is not null
    window comparison as (partition by source, population, kind, year, is_new)
),

allowances as (
    select
        source, population, kind, year, is_new, tail, critical,
        -- A revision has no exact tail, so its allowance grows with the number of tests.
        if(is_new, limits.chances, limits.chances * greatest(critical / 4, 1)) as chances,
        -- A new year that follows a gap, or a period of several years, has had longer to move.
        -- One before the stored ones is history, with its wars, and may move as far as four.
        greatest(abs(year - old_year), if(year < old_year, 4, 1)) as years,
        -- Births that have leapt lately, as in Taiwan's years of the tiger and the dragon, may leap again.
        greatest(level * years, if(is_new and kind <> 'women', least(1.5 * widest_step, 2 * level), 0))
            as level_limit,
        mean_age * years as mean_age_limit,
        one_age * years as one_age_limit,
        -- The variance, by chance alone, of twice the difference of two roots.
        2 * if(is_count(kind), 1, one_birth) as noise,
        if(is_count(kind), 1, one_birth_in_tails) as unit
    from pairs
    inner join limits using (is_new)
    inner join sampling_noise using (source, population)
    inner join tests using (source)
    where kind like kinds
),

ages as (
    select
        *,
        -- The level is taken out, and an age counts as at least 3 % of the whole.
        -- Half a birth on each side steadies the roots of counts near zero.
        squared_gap(old_value + noise / 4, new_value * old_total / nullif(new_total, 0) + noise / 4) / nullif(
            pow(one_age_limit, 2) * greatest(old_value, 0.03 * old_total) + pow(chances, 2) * noise, 0
        ) as excess,
        if(old_women * new_women > 0, old_women, 1 / unit) as old_weight,
        if(old_women * new_women > 0, new_women, 1 / unit) as new_weight,
        case
            when age is null or old_total = 0 or not coalesce(excess > 1, false) then false
            when not is_new or unit = 0 then true
            else is_beyond_chance(
                old_value * old_weight, new_value * new_weight,
                old_total * old_weight / (old_total * old_weight + new_total * new_weight),
                -- Each of about 25 ages with births is a test.
                tail / 25
            )
        end as is_odd
    from cells
    inner join allowances using (source, population, kind, year, is_new)
)

select
    source, population, kind, year, is_new, old_year, old_total, new_total,
    level_limit, mean_age_limit, chances, noise, unit, tail, critical,
    sum(age * old_value) / nullif(old_total, 0) as old_age,
    sum(age * new_value) / nullif(new_total, 0) as new_age,
    (sum(age * age * old_value) / old_total - old_age * old_age) * noise / old_total as mean_age_noise,
    max({'excess': excess, 'age': age, 'old': old_value, 'new': new_value}) filter (is_odd) as oddest
from ages
group by
    source, population, kind, year, is_new, old_year, old_total, new_total,
    level_limit, mean_age_limit, chances, noise, unit, tail, critical
