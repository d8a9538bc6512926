-- The TFR of a population with a chosen make-up at every age, without fitting again. `mix` is a list
-- of {factor, level, share}. A factor's shares are scaled to sum to 1, factors are independent of
-- each other, and one that is not named stays at its baseline. `tfr` is the model's, `tfr_model`, unless
-- one relative risk does not fit all ages. Then each group has its own rate where it has 25 woman-years.
create or replace macro tfr_for_mix(analysis_name, mix) as table
with parameters as (
    select model.*, stored.parts
    from model_parameters as model
    inner join store.analysis_parameters as stored using (analysis, birth_order, parameter)
    where analysis = known_analysis(analysis_name) and birth_order = 0
),

wanted as (
    select
        cast(entry.factor as varchar) as factor,
        cast(entry.level as varchar) as level,
        cast(entry.share as double) as share
    from (select unnest(mix) as entry)
),

levels as (
    select factor, level, parameter from parameters where kind = 'level'
),

checked as (
    select
        factor,
        case
            when factor in (select factor from standardized_rates_by_level where analysis = analysis_name)
                then error(concat(factor, ' has an age profile for each level. See group_tfr.'))
            when parameter is null then error(concat(
                'Analysis ', analysis_name, ' has no level ', factor, '=', level, '. It has: ',
                (select string_agg(factor || '=' || level, ', ' order by parameter) from levels)
            ))
            when not coalesce(share >= 0 and sum(share) over (partition by factor) > 0, false)
                then error('Shares must not be negative or NULL, or all 0 for a factor.')
            else share / sum(share) over (partition by factor)
        end as share,
        parameter
    from wanted
    left join levels using (factor, level)
),

choices as (
    select
        factor, parameter, share,
        row_number() over (partition by factor order by parameter) - 1 as digit,
        count(*) over (partition by factor) as radix
    from checked
    where share > 0
),

-- Every combination of one level from each factor is a number in mixed radix.
strides as (
    select
        factor,
        cast(product(radix) over (order by factor) / radix as bigint) as stride,
        cast(product(radix) over () as bigint) as combinations
    from (select distinct factor, radix from choices)
),

groups as (
    select combination, product(share) as share, list(parameter) as members
    from (select *, unnest(range(combinations)) as combination from choices inner join strides using (factor))
    where combination // stride % radix = digit
    group by combination
),

terms as (
    select combination, share, parameter, estimate
    from groups
    inner join parameters on list_has_all(members, parts)
),

risks as (
    select combination, case when count(estimate) = count(*) then share * exp(sum(estimate)) end as risk
    from terms
    group by combination, share
),

overall as (
    select case when count(risk) = count(*) then coalesce(sum(risk), 1) end as mean_risk from risks
),

slopes as (
    select parameter, sum(risk / mean_risk) as slope
    from terms
    inner join risks using (combination)
    cross join overall
    group by parameter
),

-- Each parameter's covariance with the log of the mean risk.
shared as (
    select other_parameter as parameter, sum(slope * covariance) as covariance
    from model_covariances
    inner join slopes using (parameter)
    where analysis = analysis_name and birth_order = 0
    group by other_parameter
),

margins as (
    select
        cast(point as integer) as year,
        1.959963984540054e0 * sqrt(abs(
            standard_error ** 2 + 2 * coalesce(covariance, 0)
            + (select coalesce(sum(slope * covariance), 0) from shared inner join slopes using (parameter))
        )) as margin
    from parameters
    left join shared using (parameter)
    where kind = 'total'
),

shares as (
    select pattern, coalesce(share, 1) as share
    from survey.group_risks
    cross join (select coalesce(list(parameter), []) as baselines from parameters where is_baseline)
    left join groups on true
    where analysis = analysis_name
        and list_has_all(coalesce(members, []), other_levels)
        and list_has_all(list_concat(other_levels, baselines), coalesce(members, []))
),

-- What the groups' own rates add to the model's, and the variance of those rates.
own_rates as (
    select
        year,
        sum(share * age_width * (own_rate - model_rate)) filter (where not is_thin) as correction,
        sum((share * age_width) ** 2 * own_rate / exposure) filter (where not is_thin) as variance
    from survey.fitted_cells
    inner join shares using (pattern)
    where analysis in (select analysis from analyses where analysis = analysis_name and misfit_factor is not null)
    group by year
),

design_effects as (
    select year, design_effect from survey.crude_tfr where analysis = analysis_name and parameter = -1
),

years as (
    select
        analysis, year, year_span, tfr_crude,
        tfr_standardized * mean_risk as tfr_model,
        tfr_model + coalesce(correction, 0) as tfr,
        coalesce(1.959963984540054e0 * sqrt(design_effect * variance) / nullif(tfr, 0), margin) as log_margin
    from standardized_tfr
    inner join margins using (year)
    inner join design_effects using (year)
    left join own_rates using (year)
    cross join overall
    where analysis = known_analysis(analysis_name)
)

select
    analysis, year, year_span, tfr_crude, tfr,
    tfr * exp(-log_margin) as tfr_lower,
    tfr * exp(log_margin) as tfr_upper,
    tfr_model
from years
order by year
