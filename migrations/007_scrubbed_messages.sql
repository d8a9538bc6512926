-- From this format on, no stored text holds a record's content or a key from a URL's path.
-- tempo_sql/store/scrubbing.py cleans what earlier formats stored.

-- This warning is now a finding, and its advice was wrong.
update store.analyses
set notes = regexp_replace(notes, '\nWarning: the cells vary [^\n]*Give --robust\.', '');
