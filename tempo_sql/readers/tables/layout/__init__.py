"""Where a table's numbers and labels stand, and the SQL that puts each number beside its labels."""
