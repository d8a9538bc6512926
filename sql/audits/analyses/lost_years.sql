-- An analysis that lost years under the same options, as a cut file would: two or more and over a
-- tenth of them, or its last two. One may go when a survey's window moves.
select
    analysis, null as population,
    printf(
        'it lost years: it had %d, to %d, and now has %d. Check that its files are whole',
        earlier.years, earlier.last_year, present.years
    ) as message
from earlier_analysis_coverage as earlier
inner join analysis_coverage as present using (analysis, options)
where earlier.years - present.years > greatest(1, earlier.years / 10)
    or (earlier.last_year - present.last_year >= 2 and present.years < earlier.years)
