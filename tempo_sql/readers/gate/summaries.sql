-- What the checks read in place of the facts, which may be millions.
create temp table terms as from given_terms;

-- One row per measure and age as it is given. The ids stand for their texts, and are quicker to group by.
create temp table given_ages as
select
    any_value(measure) as measure, age, age_width, any_value(age_kind) as age_kind,
    sum(value) as value, min(if(value is null, null, line)) as line
from facts
group by measure_id, age, age_width, age_kind_id;

-- One row per measure and age group that has a figure. `low` and `high` are its true first and last age.
create temp table age_groups as
select
    measure, age, age_width, age_kind,
    if(age_kind = 'open_below', 0, age) as low,
    if(age_kind = 'open_above', $OLDEST_AGE, age + age_width - 1) as high,
    case
        when age_kind = 'open_below' then '<' || (high + 1)
        when age_kind = 'open_above' then low || '+'
        when low < high then low || '-' || high
        else low::varchar
    end as label,
    value as total,
    line
from given_ages
where age is not null and value is not null and age_width <= $WIDEST_AGE_GROUP;

-- One row per age group and other group that lies within it, or across its end. Mostly there is none.
create temp table pairs as
select
    wide.measure, wide.age, wide.age_width, wide.age_kind, wide.label, other.label as other_label,
    other.age as other_age, other.age_width as other_width, other.age_kind as other_kind,
    other.high <= wide.high as is_within
from age_groups as wide
inner join age_groups as other
    on wide.measure = other.measure and other.low between wide.low and wide.high
        and (other.low > wide.low or other.high < wide.high);

-- One row per figure and such other group in its own schedule.
create temp table overlapping as
select wide.*, label, other_label, other_age, is_within, other.line as other_line
from pairs
inner join facts as wide using (measure, age, age_width, age_kind)
inner join facts as other
    on wide.population = other.population and wide.measure = other.measure and wide.shape = other.shape
        and wide.year = other.year and wide.year_span = other.year_span and wide.order_kind = other.order_kind
        and wide.birth_order is not distinct from other.birth_order
        and other.age = other_age and other.age_width = other_width and other.age_kind = other_kind
where wide.value is not null and other.value is not null;

-- The facts by calendar year, with `is_finest` where no narrower group tells of the same ages.
create temp view cells as
select facts.*, facts.age_width <= $WIDEST_AGE_GROUP and wide.population is null as is_finest
from facts
left join (
    select distinct population, measure, shape, year, year_span, age, age_width, birth_order, order_kind
    from overlapping
) as wide
    on facts.population = wide.population and facts.measure = wide.measure and facts.shape = wide.shape
        and facts.year = wide.year and facts.year_span = wide.year_span and facts.age = wide.age
        and facts.age_width = wide.age_width and facts.order_kind = wide.order_kind
        and facts.birth_order is not distinct from wide.birth_order
where facts.shape in ('square', 'vertical');

-- One row per age schedule: a population's measure in one period, for one birth order.
create temp table schedules as
with spans as (
    select
        population, measure, shape, year, year_span, birth_order, order_kind, age, age_width, age_kind, line,
        population_id, measure_id, shape_id, order_kind_id,
        value as any_value,
        if(is_finest, value, null) as value,
        if(is_finest, greatest(least(age + age_width - 1, $LAST_CORE_AGE) - greatest(age, $FIRST_CORE_AGE) + 1, 0), 0) as core_ages,
        if(is_finest and any_value is not null, greatest(least(age + age_width, 40) - greatest(age, 20), 0), 0) as prime_ages,
        if(is_finest and any_value is not null, greatest(least(age + age_width, 50) - greatest(age, 15), 0), 0) as fertile_ages
    from cells
)

select
    population_id, measure_id, shape_id, order_kind_id,
    any_value(population) as population, any_value(measure) as measure, any_value(shape) as shape,
    year, year_span, birth_order, any_value(order_kind) as order_kind,
    sum(any_value) as sum_of_rows,
    sum(value) as sum_of_ages,
    sum(value * age_width) as tfr,
    sum(if(age_kind = 'unknown', any_value, 0)) as unknown,
    max(if(age_kind = 'total', any_value, null)) as stated_total,
    sum(prime_ages) = 20 as has_prime_ages,
    sum(if(value > 0, prime_ages, 0)) = 20 as is_positive_at_prime_ages,
    sum(fertile_ages) = 35 and count(any_value) = count(*) as is_whole,
    count(value) as age_count,
    sum(core_ages) as core_ages_with_rows,
    min(value) = 0 as has_zero,
    max(age_width) = 1 and max(age % 5) = 0 as has_only_fifth_ages,
    min(line) as line
from spans
group by all;
