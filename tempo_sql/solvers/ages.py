"""Limits on ages and orders that the readers and the models share. SQL writes one as `$WIDEST_AGE_GROUP`."""

WIDEST_AGE_GROUP = 11  # INSEE has 40-50. A wider one, such as 15-49, is a total by another name.
YOUNGEST_MOTHER, OLDEST_MOTHER = 5, 69  # births at other ages are left out
OLDEST_AGE = 130  # of anyone: a higher number is no age

FIRST_CORE_AGE, LAST_CORE_AGE = 15, 44  # a schedule needs every one of these
CORE_AGES = range(FIRST_CORE_AGE, LAST_CORE_AGE + 1)
CORE_AGE_COUNT = len(CORE_AGES)

FIRST_POOLED_ORDER = 5  # tempo is measured on the orders from this one on together, as in HFD
