-- The TFR of another baseline group, as tfr_for_mix gives it. `baseline` is a map from
-- factor to level, and a factor that is not named keeps its baseline.
create or replace macro tfr_for_other_baseline(analysis_name, baseline) as table
select analysis, year, year_span, tfr_crude, tfr, tfr_lower, tfr_upper, tfr_model
from tfr_for_mix(
    analysis_name,
    [{'factor': entry.key, 'level': entry.value, 'share': 1} for entry in map_entries(baseline)]
)
