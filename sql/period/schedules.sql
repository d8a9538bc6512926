-- The complete age schedule of each observed year, for all orders (birth order 0) and for each order.
-- key: source, population, year, birth_order, age
-- inline
select
    source, population, year, year_span, birth_order, is_open_order, age, mid_age, rate,
    case
        when exposure > 0 then rate / exposure
        when births > 0 then rate * rate / births
        when births = 0 then 0
    end as rate_variance
from period.all_schedules
where not is_projected
