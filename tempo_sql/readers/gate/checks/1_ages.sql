-- Ages that make no sense together.
with by_age as (
    from age_groups where measure in ('births', 'rate', 'exposure') or measure like 'women%'
),

measures as (
    select
        measure, min(low) as low, max(high) as high, min(line) as line,
        count(*) filter (high >= 12 and low < 55) as fertile_groups,
        sum(total) filter (high < 10) / nullif(sum(total), 0) as young_share,
        count(*) filter (high < 10 and total > 0) as young_groups,
        sum(total) filter (high < 10 or low > $OLDEST_MOTHER) / nullif(sum(total), 0) as impossible_share,
        -- 16-20 is a custom of some offices. 14-18 and 17-21 come of taking a last or middle age for the first.
        list(label order by age) filter (
            age_kind = 'closed' and age_width = 5 and age % 5 > 1 and age between 10 and 49
        ) as shifted_groups,
        count(*) filter (age_width = 5 and age % 5 = 0 and age between 15 and 49) as usual_groups,
        list(age order by age) filter (age between 10 and 59) as ages,
        max(age_width) = 1 as has_single_ages
    from by_age
    group by measure
),

faults as (
    select
        line,
        format('its {} are only at the ages {} to {}', measure, low, high) as cause,
        'Check that its ages are not codes, durations or those of children' as remedy
    from measures
    where fertile_groups = 0
    union all
    select
        line,
        if(young_share > 0.2, 'many of its mothers would be under 10 years old', 'most of its mothers would be of an impossible age'),
        'Check that its ages are not codes, durations or those of children'
    from measures
    where measure in ('births', 'rate') and fertile_groups > 0
        and ((young_share > 0.2 and young_groups > 1) or impossible_share > 0.5)
    union all
    select
        line,
        format('has the age groups {} and {}, which start at odd ages', shifted_groups[1], shifted_groups[2]),
        'Check that each group is given by its first age, and not by its middle or last one'
    from measures
    where len(shifted_groups) > greatest(usual_groups, 1)
    union all
    -- A few births in a district leave gaps too, but hardly at every fifth age alone.
    select
        min(line),
        format('has single ages with gaps of five years between them, for population {}', min(population)),
        'If they are groups, write them as 15-19, or add a column age_width'
    from schedules
    where has_only_fifth_ages and age_count > 5 and measure in (select measure from by_age)
    having count(*) > 0
    union all
    select
        line,
        format('has the ages {} and so on, with gaps between them', array_to_string(ages[:3], ', ')),
        'If they are groups, write them as 15-19, or add a column age_width'
    from measures
    semi join (from schedules where age_count > 2 and (measure = 'rate' or sum_of_ages > 5 * age_count)) using (measure)
    where has_single_ages and len(ages) > 2 and not list_has_any(ages, [age + 1 for age in ages])
    union all
    -- Groups may cross where narrower ones tell their ages apart.
    select
        other_line,
        format('its age groups {} and {} partly overlap, for {} in {}', label, other_label, population, year),
        'Correct the one that is mistyped, or leave it out'
    from overlapping
    semi join by_age using (measure)
    qualify not is_within and not bool_or(is_within) over (
        partition by population, measure, shape, year, birth_order, order_kind, age, age_width
    )
)

select true as is_refusal, false as is_about_shape, cause, remedy, line
from faults
order by line, cause
limit 1
