-- The yearly change r in the mean age of the pooled orders: a central difference by calendar year, NULL
-- beside a gap. The tempo is the r that TFR′ uses: 0 for a rare order whose own r would leave it undefined.
-- key: source, population, year, birth_order
with earlier as (
    select source, population, year + year_span as year, year_span, birth_order, is_open_order, mac
    from period.pooled_moments
),

later as (
    select source, population, year - year_span as year, year_span, birth_order, is_open_order, mac
    from period.pooled_moments
),

changes as (
    select
        source, population, year, year_span, birth_order, is_open_order, is_rare, moments.tfr, moments.mac,
        (later.mac - earlier.mac) / (2 * year_span) as mac_change,
        earlier.source is not null and later.source is not null as has_neighbours
    from period.pooled_moments as moments
    left join earlier using (source, population, year, year_span, birth_order, is_open_order)
    left join later using (source, population, year, year_span, birth_order, is_open_order)
)

select
    *,
    case when mac_change < 1 then mac_change when is_rare and has_neighbours then 0 end as tempo,
    is_rare and has_neighbours and coalesce(mac_change >= 1, true) as is_unadjusted
from changes
