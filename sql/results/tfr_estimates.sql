-- Our own estimate of the TFR from births by month, for up to ten years after the last with a TFR from
-- births by age. It enters no other indicator, and goes once the year has a TFR.
-- key: source, population, year
-- requires: facts.monthly
with estimates as (
    select
        *,
        births * tfr_per_birth as tfr,
        sqrt(births_variance + pow(relative_error, 2) + case when is_linked then 0 else pow($SCOPE_ERROR, 2) end)
            as spread,
        -- Late reports only ever add births, and in a few countries they add many.
        freshness * case when is_unfinished then $LATE_ROOM_UNFINISHED else $LATE_ROOM_FINISHED end
            as room_for_late_reports,
        -- What befell an earlier year since the base year bears on this one too.
        bool_or(is_break or coalesce(basis <> base_basis, false)) over (
            partition by source, population order by year
        ) as has_break
    from monthly.years
    inner join monthly.conversions using (source, population, year)
    where base_year is not null and tfr_per_birth is not null
)

select
    source,
    population,
    year,
    -- The estimate, in children per woman.
    tfr,
    -- The lower end of its 80 % interval. It holds if no reports are late, and a sudden last drop is real.
    tfr * exp(-$Z_80 * spread - allowance - doubtful_drop) as tfr_lower,
    -- The upper end. It leaves room for more late reports than the estimate does.
    tfr * exp($Z_80 * spread + room_for_late_reports) as tfr_upper,
    -- The months of the year that it rests on. One that is plainly incomplete is not among them.
    months_observed,
    -- How births became a TFR: projected_women; with no women, trend (in the TFR per birth); with one
    -- year only, ratio_of_births.
    method,
    -- The last year with a TFR from births by age.
    base_year,
    -- Any of break, estimated, provisional, registration, incomplete and outlier, from its months; distant
    -- (over five years from the base year), held_back, implausible, no_seasons and unlinked, which findings
    -- explains.
    nullif(concat_ws(
        ',',
        case when has_break then 'break' end,
        case when year - base_year > 5 then 'distant' end,
        case when is_estimated then 'estimated' end,
        case when since_run is not null then 'held_back' end,
        case
            when tfr not between base_tfr * exp(-$PLAUSIBLE_JUMP - $PLAUSIBLE_YEARLY_CHANGE * (year - base_year))
                and base_tfr * exp($PLAUSIBLE_JUMP + $PLAUSIBLE_YEARLY_CHANGE * (year - base_year))
                then 'implausible'
        end,
        case when has_incomplete_month then 'incomplete' end,
        case when months_observed < 12 and not has_seasons then 'no_seasons' end,
        case when has_outlier or base_has_outlier then 'outlier' end,
        case when is_provisional then 'provisional' end,
        case when basis = 'registration' then 'registration' end,
        case when not is_linked then 'unlinked' end
    ), '') as flags
from estimates
left join held_back using (source, population)
