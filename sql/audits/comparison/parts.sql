-- What is part of what. It is read twice: as `stored_parts` and `delivered_parts`. One row per part
-- and parent.
select distinct source, parent, population from store.file_parts
