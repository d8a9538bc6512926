-- The years and kinds of figure that a parent lacks and its parts are to give it. Parts that in no year
-- come near a loaded parent's figures are only some of it, and give it nothing.
-- key: source, parent, kind, year
with partial as (
    select source, parent from parts.comparisons group by source, parent having min(abs(excess)) > 5e-2
)

select
    source, parent, kind, year,
    count(*) filter (where not is_loaded) as missing_count,
    min(population) filter (where not is_loaded) as first_missing
from parts.summands
anti join partial using (source, parent)
where not is_parent_loaded
group by source, parent, kind, year
