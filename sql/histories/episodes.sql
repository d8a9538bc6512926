-- The stretches of months in which a woman's parity and levels stay the same, within the months
-- that she is observed. Months are century-month codes, and `ends` is the first month after.
-- The month of a birth belongs to the parity before it, so every birth has exposure.
with some_women as (
    select * from members where $batch
),

-- An all-women factor gives each a childless twin, who stands for the never-married.
lives as (
    select * from some_women
    union all
    select * replace (-woman as woman, weight * (all_women - 1) as weight) from some_women where all_women > 1
),

events as (
    select woman, born as month, 0 as births, code as code_change from lives
    union all
    select woman, month + 1, 1, 0 from births semi join some_women using (woman)
    union all
    select woman, month, 0, code_change from changes semi join some_women using (woman)
),

moments as (
    select woman, month, cast(sum(births) as integer) as births, cast(sum(code_change) as bigint) as code_change
    from events
    group by woman, month
),

states as (
    select
        woman,
        month,
        lead(month) over life as next_month,
        lead(births) over life as next_births,
        cast(sum(births) over life as integer) as parity,
        cast(sum(code_change) over life as bigint) as code,
        max(case when births > 0 then month end) over life as after_last_birth
    from moments
    window life as (partition by woman order by month rows unbounded preceding)
)

select
    unit, weight, window_number, born, parity, states.code, after_last_birth,
    greatest(month, observed_from) as starts,
    least(next_month, observed_until) as ends,
    case when next_month <= observed_until then next_births else 0 end as births
from states
inner join lives using (woman)
where starts < ends
