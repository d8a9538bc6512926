-- Births with no row at some ages. An office that writes some zeros does not leave the others out.
-- runs for: births
select
    false as is_refusal,
    format(
        'Some ages from $FIRST_CORE_AGE to $LAST_CORE_AGE have no row, as for {} in {}, and count as missing',
        arg_min(population, (population, year)), arg_min(year, (population, year))
    ) as cause,
    'If a row is absent because there were no births, add --absent zero' as remedy
from schedules
cross join terms
where measure = 'births' and order_kind <> 'unknown' and not is_absent_stated
    and core_ages_with_rows between 1 and $CORE_AGE_COUNT - 1
    and not (
        list_contains(guessed, 'births')
        and exists (from schedules where measure = 'births' and has_zero)
    )
having count(*) > 0
