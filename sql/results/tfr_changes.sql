-- How much of each order's change in TFR since the year before is postponement. TFR = TFR′ (1 − r), so
-- the change splits exactly. For any span of years and other methods, see the macro tfr_change_between.
-- key: source, population, year, birth_order
-- requires: facts.lexis where birth_order > 0
with years as (
    select
        source, population, year, birth_order, is_open_order, tfr, tfr_bf,
        coalesce(tfr / nullif(tfr_bf, 0), 1) as tempo_factor
    from period.bongaarts_feeney_by_order
    where birth_order > 0
),

earlier as (
    select source, population, year + year_span as year, birth_order, is_open_order, years.tfr, tfr_bf, tempo_factor
    from years
    inner join period.years as spans using (source, population, year)
)

select
    source,
    population,
    year,
    birth_order,
    is_open_order,
    -- The order's TFR less that of the year before.
    years.tfr - earlier.tfr as change,
    -- The part due to the level: mean(1 − r) × the change in TFR′. NULL unless both years have a TFR′.
    (years.tempo_factor + earlier.tempo_factor) / 2 * (years.tfr_bf - earlier.tfr_bf) as from_quantum,
    -- The part due to a changing pace of postponement: −mean(TFR′) × the change in r.
    (years.tfr_bf + earlier.tfr_bf) / 2 * (years.tempo_factor - earlier.tempo_factor) as from_tempo
from years
inner join earlier using (source, population, year, birth_order, is_open_order)
