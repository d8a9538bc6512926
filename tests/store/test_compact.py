import pandas as pd

import tempo_sql
from tests.helpers import one, rows
from tests.plain_tables import plain


def test_results_by_age_keep_their_names_and_order_as_series_are_added():
    """More than 255 names make the enums wider."""
    first = tempo_sql.load(plain(population="l'Île"), source="o'k")
    assert any("l'Île" in line and "2.000" in line for line in first.summary)

    names = [f"D{number:03}" for number in range(300)]
    tempo_sql.load(pd.concat(plain([2020], name) for name in names), source="more")
    stored = rows("select population, year, age from age_specific_rates where source = 'more'")
    assert stored == [(name, 2020, age) for name in names for age in range(15, 50)]
    assert rows(
        """select distinct source, typeof(source), typeof(population)
        from age_specific_rates where population = 'l''Île'"""
    ) == [("o'k", "VARCHAR", "VARCHAR")]
    assert one("select count(*) from age_specific_rates where population = 'nowhere'") == 0
