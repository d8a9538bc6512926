create table store.deliveries as
select *, cast(null as varchar) as figures_hash, cast(null as varchar) as rows_hash
from store.file_populations;
comment on table store.deliveries is 'One row per file and population, as the file last gave it, with hashes of its figures and of its whole rows.';
comment on table store.file_populations is 'One row per file and population of which some facts count.';

create table store.set_aside_facts as
select *, cast(null as integer) as superseded_by, cast(null as varchar) as reason from lexis_fact limit 0;
comment on table store.set_aside_facts is 'The delivered facts that are not in lexis_fact, with the file that they lost to and why. One row per number.';

create table store.set_aside_months as
select *, cast(null as integer) as superseded_by, cast(null as varchar) as reason from monthly_fact limit 0;
comment on table store.set_aside_months is 'The delivered months that are not in monthly_fact, with the file that they lost to and why. One row per number.';

create table store.recency (
    source varchar not null,
    population varchar not null,
    measure varchar not null,
    shape varchar not null,
    is_by_order boolean not null,
    year integer not null,
    recency integer not null
);
comment on table store.recency is 'Which kinds of figure came after a series'' first delivery: the higher, the newer. One row per series, kind and year.';

create table store.file_parts (
    file_id integer not null,
    source varchar not null,
    population varchar not null,
    parent varchar not null,
    first_year integer,
    last_year integer
);
comment on table store.file_parts is 'What each file says is part of what. One row per file, part, parent and run of years.';
comment on column store.file_parts.file_id is '0 for a held-back series that no file names any longer; -1 if a newer part may also cover it.';

create table held_back (
    source varchar not null,
    population varchar not null,
    since_run integer not null,
    audit varchar not null,
    message varchar not null
);
comment on table held_back is 'The series whose latest delivery failed an audit, and which keep their last good figures. One row per source and population.';
comment on column held_back.source is 'The source it was loaded as.';
comment on column held_back.population is 'The population''s code within its source.';
comment on column held_back.since_run is 'The run that first held it back, in refresh_runs.';
comment on column held_back.audit is 'The first audit that it fails.';
comment on column held_back.message is 'What was found.';

alter table store.inputs drop column has_given_way;
alter table store.inputs add column read_by varchar;
alter table store.inputs add column first_seen_on date;
alter table store.inputs add column has_figures boolean default true;
comment on column store.inputs.has_figures is 'False for a table that only says what is part of what.';
comment on column store.inputs.read_by is 'The version that read it. Any other reads it again.';
comment on column store.inputs.first_seen_on is 'The day on which it first had this content.';
update store.inputs set first_seen_on = cast(changed_at as date)
from store.sources where sources.source = inputs.source;

update lexis_fact
set flags = concat_ws(',', flags, case when measure <> 'births' or year > seen_in then 'projected' end, 'unfinished')
from (select source, year(max(first_seen_on)) as seen_in from store.inputs group by source) as seen
where seen.source = lexis_fact.source and measure in ('births', 'rate', 'conditional_rate')
    and coalesce(year + year_span - 1, cohort + age + 1) >= seen_in;

comment on column lexis_fact.flags is 'The publisher''s flags: break, estimated, projected, provisional; and unfinished, for a period that had not ended when it was read.';
comment on column lexis_fact.line is 'Its line or row in that file. 0 for a zero that --absent supplied.';
comment on column source_files.input_key is 'The entry of tempo.toml that it came through. Empty if the file is gone, and only a series that is held back still rests on it.';
