-- Cohort rates from the shapes that follow a cohort: horizontal parallelograms, or pairs of
-- triangles. Birth order 0 stands for all orders.
-- key: source, population, basis, measure, is_by_order, cohort, birth_order, age
-- requires: facts.lexis where shape in ('triangle', 'horizontal')
with facts as (
    select
        source, population, shape, measure, is_by_order, cohort, age, value, released_on,
        coalesce(birth_order, 0) as birth_order,
        coalesce(year, 0) as year,
        order_kind = 'open' as is_open_order
    from (select *, cohort + age as diagonal from schedules.observed_facts) as cells
    anti join schedules.half_counted using (source, population, is_by_order, diagonal, shape, measure)
    where shape in ('horizontal', 'triangle')
        and cohort is not null and value is not null and age_width = 1 and order_kind <> 'unknown'
),

exposures as (
    select source, population, shape, year, cohort, age, value as exposure
    from facts
    where measure = 'exposure'
)

select
    source, population, shape as basis, measure, is_by_order, cohort, birth_order, is_open_order, age,
    case
        when measure = 'births' then sum(value) / nullif(sum(exposure), 0)
        when count(exposure) = count(*) then sum(value * exposure) / nullif(sum(exposure), 0)
        else avg(value)
    end as rate,
    case when measure = 'births' then sum(value) / nullif(pow(sum(exposure), 2), 0) end as rate_variance,
    max(released_on) as released_on
from facts
left join exposures using (source, population, shape, year, cohort, age)
where measure = 'rate' or (measure = 'births' and exposure is not null)
group by source, population, shape, measure, is_by_order, cohort, birth_order, is_open_order, age
having count(*) = case shape when 'triangle' then 2 else 1 end
