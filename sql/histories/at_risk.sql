-- The episodes at risk of one birth order. Their clock starts at the last birth, or else at the
-- woman's own. A multiple birth is one event.
select
    unit, weight, code, starts, ends,
    least(births, 1) as births,
    coalesce(after_last_birth, born) as origin,
    coalesce((after_last_birth - 1 - born) // 12, 0) as completed_age
from episodes
where parity = $order - 1
