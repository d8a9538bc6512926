-- Why a period figure is not to be taken at face value, under the indicator that the flag arises in.
-- One row per reason.
with figures as (
    -- The TFR and its corrections, without the limits of their intervals.
    select source, population, year, indicator, value, tfr, standard_error
    from catalogue.by_year
    left join (select source, population, year, tfr from period_indicators) as years
        using (source, population, year)
    where indicator like 'tfr%' and indicator not like '%lower' and indicator not like '%upper'
),

orders as (
    select source, population, year, birth_order, is_open_order, tfr, indicator, value
    from period_indicators_by_order
    unpivot (value for indicator in (tfr_bf, tfr_kp))
    union all
    select
        source, population, year, birth_order, is_open_order, tfr,
        'tfr_bf_smoothed' as indicator, tfr_bf_smoothed as value
    from standard_errors.smoothed
    where birth_order > 0
),

-- A provisional r is (3 a − 2 b − c) / 4 of three mean ages. This is its error were r near zero.
provisional as (
    select
        source, population, year,
        case when birth_order > 0 then 'tfr_bf_provisional' else 'tfr_bf_all_orders_provisional' end as indicator,
        tfr,
        tfr_variance + tfr * tfr * mac_variance * 14 / 16 as variance
    from standard_errors.variances
    where is_pooled
    qualify year = max(year) over (partition by source, population)
),

sampling_errors as (
    select source, population, year, indicator, tfr, standard_error from figures
    union all
    select source, population, year, indicator, sum(tfr) as tfr, sqrt(sum(variance)) as standard_error
    from provisional
    group by source, population, year, indicator
),

-- Whatever happens between two years spoils the differences of both.
steps as (
    select
        source, population, year as later_year,
        unnest([year - year_span, year]) as year,
        flags like '%break%' as is_break,
        mac_step
    from period.steps
    where flags like '%break%' or is_jump
)

select
    source, population, year, indicator, 'sampling_error' as "check",
    case
        when tfr = 0 then 'There were no births in ' || year || ', so the error cannot be estimated.'
        else printf('%s of %d has a standard error of %.2f: there are too few births.', indicator, year, standard_error)
    end as message
from sampling_errors
cross join flags.limits
where standard_error >= least(largest_error, largest_relative_error * tfr)
union all
select
    source, population, year, 'mac' as indicator, 'sampling_error' as "check",
    printf('mac of %d has a standard error of %.2f years: there are too few births.', year, mac_se) as message
from period_indicators
where mac_se > 0.5
union all
select
    source, population, year, indicator, 'far_from_tfr' as "check",
    printf('%s of %d is %.2f, too far from the TFR of %.2f to be a tempo effect.', indicator, year, value, tfr) as message
from figures
cross join flags.limits
where value not between lowest_ratio * tfr and highest_ratio * tfr
union all
select
    source, population, year, indicator, 'large_tempo' as "check",
    printf(
        '%s of %d rests on a change of %.2f years a year in the mean age of order %d.',
        indicator, year, 1 - tfr / nullif(value, 0), birth_order
    ) as message
from orders
-- A rare order may move wildly without harm to the sum.
where abs(1 - tfr / nullif(value, 0)) > 0.5 and abs(value - tfr) > 0.05
union all
select
    source, population, year, indicator, 'first_births_above_one' as "check",
    printf('%s of %d holds %.2f first births per woman, and no woman has more than one.', indicator, year, value) as message
from orders
where birth_order = 1 and not is_open_order and value > 1
union all
select
    source, population, year, 'mac_change' as indicator,
    case when is_break then 'across_break' else 'across_jump' end as "check",
    case
        when is_break then 'It is taken across the break that the publisher flags in ' || later_year || '.'
        else printf('It is taken across a jump of %.2f years in the mean age in %d.', mac_step, later_year)
    end as message
from steps
union all
select
    source, population, year, 'tfr_dagger_nowcast' as indicator, 'nowcast_outside_range' as "check",
    'The series ends far outside what the nowcast was fitted on, so its interval is too narrow.' as message
from forecast.nowcasts
where is_far_outside and tfr_dagger_nowcast_upper is not null
union all
select source, population, year, 'tfr' as indicator, "check", 'It has ' || min(message) || '.' as message
from flags.impossible
group by source, population, year, "check"
union all
select
    source, population, year, unnest(['tfr_dagger', 'acf']) as indicator, 'cohorts_move' as "check",
    'It follows cohorts, but many of these women move in or out while they bear children.' as message
from flags.moving_cohorts
