-- Births in a cell whose published exposure is zero.
with facts as not materialized (
    select
        source, population, shape, measure, age, age_width, value, file_id, line,
        coalesce(year, -1) as year,
        coalesce(cohort, -1) as cohort
    from store.lexis_fact
    semi join changed_series using (source, population)
),

births as (
    select * from facts where measure = 'births' and value > 0
),

empty_cells as (
    select * from facts where measure = 'exposure' and value = 0
)

select
    births.source, population,
    printf(
        '%s: %g births at age %d in %s, but the exposure is zero (%s). Correct one of the two files',
        concat_ws(', line ', birth_file.file, births.line), births.value, age, population,
        concat_ws(', line ', exposure_file.file, empty_cells.line)
    ) as message
from births
inner join empty_cells using (source, population, shape, year, cohort, age, age_width)
inner join source_files as birth_file on births.file_id = birth_file.file_id
inner join source_files as exposure_file on empty_cells.file_id = exposure_file.file_id
order by births.file_id, births.line
