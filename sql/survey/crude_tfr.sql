-- The sum of the observed rates of each level, of all women as parameter -1, and of the baseline group
-- as -2. It is a TFR where every age from 15 to 44 has exposure, so far as the analysis takes those ages in.
-- key: analysis, parameter, year
with other_groups as (
    select analysis, pattern
    from store.analysis_patterns
    inner join store.analysis_parameters using (analysis, parameter)
    where birth_order = 0 and not is_baseline
),

members as (
    select analysis, pattern, parameter from store.analysis_patterns
    union all
    select distinct analysis, pattern, -1 as parameter from store.analysis_cells
    union all
    select distinct analysis, pattern, -2 as parameter
    from store.analysis_cells
    anti join other_groups using (analysis, pattern)
),

rates as (
    select
        analysis, parameter, year, year_span, age, age_width,
        sum(births) as births,
        sum(exposure) as exposure,
        sum(births) / nullif(sum(exposure), 0) as rate
    from store.analysis_cells
    inner join members using (analysis, pattern)
    group by analysis, parameter, year, year_span, age, age_width
),

sums as (
    select
        analysis, parameter, year, year_span,
        sum(births) as births,
        sum(exposure) as exposure,
        min(age) as youngest,
        max(age + age_width - 1) as oldest,
        cast(sum(greatest(least(age + age_width, 45) - greatest(age, 15), 0)) as integer) as core_ages,
        sum(rate * age_width) as rate_sum,
        sum(rate * age_width * (age + age_width / 2)) as age_sum,
        sum(rate * age_width * age_width / nullif(exposure, 0)) as poisson_variance
    from rates
    group by analysis, parameter, year, year_span
),

judged as (
    select
        sums.*,
        core_ages >= least(last_age + 1, 45) - greatest(first_age, 15) as is_complete,
        sqrt(case when is_robust then robust.variance else poisson_variance end) as standard_error,
        case when is_robust then robust.variance / nullif(poisson_variance, 0) else 1 end as design_effect
    from sums
    inner join store.analyses using (analysis)
    left join store.analysis_crude_variances as robust using (analysis, parameter, year)
),

completed as (
    select
        *,
        case when is_complete then rate_sum end as tfr,
        exp(1.959963984540054e0 * standard_error / nullif(rate_sum, 0)) as spread
    from judged
)

select
    analysis, parameter, year, year_span, births, exposure, youngest, oldest, is_complete, rate_sum, tfr,
    tfr / spread as tfr_lower,
    tfr * spread as tfr_upper,
    case when tfr > 0 then standard_error end as standard_error,
    design_effect,
    age_sum / nullif(tfr, 0) as mac
from completed
