-- The chosen schedules in five-year age groups. A publisher's group that crosses a bound stays as it
-- is. Birth order 0 stands for all orders.
-- key: source, population, year, birth_order, age
with cells as (
    select
        *,
        case when age % 5 + age_width <= 5 then age - age % 5 else -age end as band
    from schedules.chosen_cells
    where not is_projected
),

bands as (
    select
        source, population, year, year_span, birth_order, is_open_order,
        min(age) as first_age,
        max(age + age_width) - min(age) as width,
        sum(case when births is not null then age_width end) as ages_with_births,
        sum(case when exposure is not null then age_width end) as ages_with_exposure,
        sum(case when rate is not null then age_width end) as ages_with_rate,
        sum(case when rate is not null or exposure = 0 then age_width end) as ages_known,
        sum(rate * exposure) as weighted,
        sum(births) as births,
        sum(exposure) as exposure,
        sum(rate * age_width) as fertility
    from cells
    group by source, population, year, year_span, birth_order, is_open_order, band
)

select
    source, population, year, year_span, birth_order, is_open_order,
    first_age as age,
    width as age_width,
    case when ages_with_births = width then births end as births,
    case when ages_with_exposure = width then exposure end as exposure,
    case
        when ages_with_exposure = width and ages_known = width then weighted / nullif(bands.exposure, 0)
        when ages_with_rate = width then fertility / width
    end as rate,
    case
        when ages_with_exposure = width and ages_known = width then sqrt(weighted) / nullif(bands.exposure, 0)
    end as rate_se,
    fertility / nullif(tfr, 0) as share_of_tfr
from bands
left join (select source, population, year, birth_order, tfr from period.moments) as totals
    using (source, population, year, birth_order)
