alter table store.deliveries drop column figures_hash;
comment on table store.deliveries is 'One row per file and population, as the file last gave it, with a hash of the rows that it was read from.';
