from tests.helpers import rows, write_hfd
from tests.nights import Night, nightly


def test_a_territory_pairs_each_series_with_the_one_that_agrees(europe):
    pairs = rows(
        """with years as (from populations inner join period_indicators using (source, population))
        select hfd.population, eurostat.population, median(abs(hfd.tfr - eurostat.tfr))
        from years as hfd inner join years as eurostat using (territory, year)
        where hfd.source = 'hfd' and eurostat.source = 'eurostat' group by all""",
        europe,
    )
    partners = {hfd: eurostat for hfd, eurostat, _ in pairs}
    assert len(partners) == len(pairs) > 20
    assert (partners["DEUTNP"], partners["FRATNP"], partners["GBR_NP"]) == ("DE_TOT", "FX", "UK")
    # With the overseas departments, France would be 0.02 away.
    assert next(gap for hfd, _, gap in pairs if hfd == "FRATNP") < 0.005
    twice = (
        "select territory from populations group by source, territory having count(territory) > 1"
    )
    assert rows(twice, europe) == []


def test_the_latest_figures_are_the_last_rows_of_indicators(europe):
    columns = "source, population, indicator, year, value, standard_error, flags"
    last = {row[:3]: row for row in rows(f"select {columns} from indicators order by year", europe)}
    latest = f"select {columns} from latest_indicators where indicator <> 'tfr_estimate'"
    assert set(rows(latest, europe)) == set(last.values())


def test_a_series_has_one_adjusted_tfr_which_is_the_nowcast_if_there_is_one(europe):
    chosen = rows(
        """select year = last_year, indicator, value, tfr_dagger_nowcast, tfr_dagger
        from latest_indicators
        inner join populations using (source, population)
        inner join period_indicators using (source, population, year)
        where is_adjusted_tfr""",
        europe,
    )
    assert {indicator for _, indicator, *_ in chosen} == {"tfr_dagger_nowcast", "tfr_dagger"}
    assert all(
        is_last and value == (first or second) for is_last, _, value, first, second in chosen
    )


@nightly
def test_an_earlier_years_adjustment_never_stands_for_the_latest(source):
    source.add(write_hfd(source.folder / "rates.txt", years=[*range(1990, 2005), 2010]))
    yield Night()
    years = dict(source.rows("select indicator, year from latest_indicators"))
    assert (years["tfr"], years["tfr_dagger_nowcast"]) == (2010, 2004)
    assert source.rows("from latest_indicators where is_adjusted_tfr") == []


def test_the_nowcast_and_the_estimate_from_months_come_with_their_intervals(europe):
    latest = """select source, population, year, value_lower, value, value_upper
        from latest_indicators where indicator = '{}' order by all"""
    last = "qualify year = max(year) over (partition by source, population) order by all"
    nowcasts = f"""select source, population, year,
            tfr_dagger_nowcast_lower, tfr_dagger_nowcast, tfr_dagger_nowcast_upper
        from period_indicators where tfr_dagger_nowcast is not null {last}"""
    estimates = (
        f"select source, population, year, tfr_lower, tfr, tfr_upper from tfr_estimates {last}"
    )
    assert rows(latest.format("tfr_dagger_nowcast"), europe) == rows(nowcasts, europe) != []
    assert rows(latest.format("tfr_estimate"), europe) == rows(estimates, europe) != []


def test_a_label_tells_every_series_apart(europe):
    labels = [label for (label,) in rows("select series_label from populations", europe)]
    assert {"Sweden (hfd SWE)", "Sweden (eurostat SE)"} <= set(labels)
    assert len(set(labels)) == len(labels)
