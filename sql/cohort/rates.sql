-- Each cohort's rates, from the candidate behind its total, and their sum to the end of each age.
-- Birth order 0 stands for all orders.
-- key: source, population, cohort, birth_order, age
-- inline
select
    source, population, cohort, birth_order, is_open_order, age, mid_age, rate, rate_variance,
    case
        when count(case when age between 15 and 49 then 1 end) over life >= least(age, 49) - 14
            -- Decimals add up exactly, so that each reading of the view gives the same last digits.
            then cast(sum(try_cast(rate as decimal(18, 15))) over life as double)
    end as cumulative_rate
from cohort.candidates
-- Not a semi join, through which a filter on the population would not reach the totals.
inner join cohort.totals
    using (source, population, cohort, birth_order, is_open_order, basis, measure, is_by_order)
window life as (
    partition by source, population, cohort, birth_order order by age
    rows between unbounded preceding and current row
)
