-- Text is slow to store and to compare, so the four kinds are enums, each in alphabetical order. Naming a
-- column's compression saves trying them all.
create table store.lexis_fact (
    source varchar not null,
    population varchar not null,
    measure enum (
        'births', 'conditional_rate', 'exposure', 'female_births', 'parity_exposure', 'person_years', 'rate',
        'total_population', 'total_population_dec31', 'total_population_jan1', 'true_quantum', 'women_dec31',
        'women_jan1', 'women_midyear'
    ) not null using compression rle,
    shape enum ('horizontal', 'square', 'triangle', 'vertical') not null using compression rle,
    year integer using compression rle,
    year_span integer not null using compression rle,
    cohort integer using compression rle,
    age integer using compression bitpacking,
    age_width integer using compression rle,
    age_kind enum ('closed', 'open_above', 'open_below', 'total', 'unknown') not null using compression rle,
    birth_order integer using compression bitpacking,
    order_kind enum ('all', 'open', 'single', 'unknown') not null using compression rle,
    is_by_order boolean not null using compression rle,
    value double,
    flags varchar,
    released_on date using compression rle,
    file_id integer not null using compression rle,
    line integer using compression bitpacking
);
comment on table store.lexis_fact is 'The rows of lexis_fact.';
insert into store.lexis_fact from main.lexis_fact;
drop table main.lexis_fact;

create view main.lexis_fact as
select
    source, population, cast(measure as varchar) as measure, cast(shape as varchar) as shape, year, year_span,
    cohort, age, age_width, cast(age_kind as varchar) as age_kind, birth_order,
    cast(order_kind as varchar) as order_kind, is_by_order, value, flags, released_on, file_id, line
from store.lexis_fact;
comment on view lexis_fact is 'What was read, as published: totals and overlapping groups included, so do not sum it. One row per number.';
comment on column lexis_fact.source is 'The source it was loaded as.';
comment on column lexis_fact.population is 'The population''s code within its source.';
comment on column lexis_fact.measure is 'births, female_births, rate, exposure, women_jan1, women_midyear, women_dec31, total_population (also _jan1 and _dec31), person_years, parity_exposure, conditional_rate or, in simulations, true_quantum.';
comment on column lexis_fact.shape is 'square (year and completed age), triangle, vertical (year and age reached) or horizontal (cohort and completed age).';
comment on column lexis_fact.year is 'The calendar year, or the first of a longer period. NULL in horizontal parallelograms.';
comment on column lexis_fact.year_span is 'The length of the period in years.';
comment on column lexis_fact.cohort is 'The women''s year of birth, where published.';
comment on column lexis_fact.age is 'The youngest age counted. NULL for a total or an unknown age.';
comment on column lexis_fact.age_width is 'The number of ages counted; for an open group, by its publisher''s convention.';
comment on column lexis_fact.age_kind is 'closed, open_below, open_above, unknown or total.';
comment on column lexis_fact.birth_order is 'The birth order; for parity_exposure, the order that the women are at risk of.';
comment on column lexis_fact.order_kind is 'all, single, open (this order and higher) or unknown.';
comment on column lexis_fact.is_by_order is 'Whether it stood in a table by birth order, whose totals may differ from the main table''s.';
comment on column lexis_fact.value is 'The number; rates are per woman and year. NULL where missing.';
comment on column lexis_fact.flags is 'The publisher''s flags: break, estimated, projected, provisional; and unfinished, for a period that had not ended when it was read.';
comment on column lexis_fact.released_on is 'The release date of its file.';
comment on column lexis_fact.file_id is 'The file it came from, in source_files.';
comment on column lexis_fact.line is 'Its line or row in that file. 0 for a zero that --absent supplied.';

alter table store.file_parts alter file_id drop not null;
alter table store.file_parts add column may_overlap boolean default false;
comment on column store.file_parts.file_id is 'NULL for a held-back series that no file names any longer.';
comment on column store.file_parts.may_overlap is 'Whether the parent has since gained a part that may also cover such a series.';
update store.file_parts set may_overlap = file_id = -1, file_id = null where file_id <= 0;
