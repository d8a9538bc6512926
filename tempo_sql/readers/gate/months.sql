-- The first fault of a table of births by month: its cause, remedy and line.
select
    format('repeats the births{}, for {} in {}-{:02}', coalesce(' of line ' || min(line), ''), population, year, month),
    'Remove one of the two, or keep one part of the table with --filter',
    max(line) as line
from months
group by population, year, month, basis
having count(*) > 1
union all
-- Some offices print the births since January. With few births, months may rise so by chance.
select
    format('the births of {} in {} look like totals since January', population, year),
    'Subtract the month before from each, and load that',
    null
from (
    select *, max(value) filter (month = 1) over (partition by population, year, basis) as january from months
)
where january >= 50 and month between 2 and 4 and abs(value / (month * january) - 1) < 0.15
group by population, year, basis
having count(distinct month) = 3
order by line, 1
limit 1
