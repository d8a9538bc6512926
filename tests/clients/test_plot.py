import polars as pl
import pytest

import tempo_sql
from tests.helpers import triangular

YEARS = [*range(2000, 2006), *range(2008, 2020)]


@pytest.fixture(scope="module")
def computed():
    """TFRs of 2 and 1, with 2006 and 2007 missing."""
    frame = pl.DataFrame(
        {"population": name, "year": year, "age": age, "rate": triangular(year, age) * tfr / 2}
        for name, tfr in (("North", 2), ("<b>South", 1))
        for year in YEARS
        for age in range(12, 56)
    )
    with tempo_sql.compute(frame) as connection:
        yield connection


def test_a_population_shows_its_observed_and_adjusted_tfr_with_gaps_and_flags(computed):
    figure = tempo_sql.plot("north", warehouse=computed)
    observed, adjusted, latest = figure.data
    assert figure.layout.title.text == "North (own)"
    assert observed.x == (*YEARS[:6], None, *YEARS[6:])
    assert [y for y in observed.y if y is not None] == pytest.approx([2] * len(YEARS))
    assert "series_end" in adjusted.text[-1]
    assert (adjusted.marker.size[-1] > 0, observed.marker.size[-1] > 0) == (True, False)
    assert (latest.name, latest.x) == ("Nowcast of TFR†, the latest adjusted TFR", (2019,))
    limits = computed.execute(
        """select value_lower, value_upper from latest_indicators
        where is_adjusted_tfr and population = 'North'"""
    ).fetchone()
    bar = (latest.y[0] - latest.error_y.arrayminus[0], latest.y[0] + latest.error_y.array[0])
    assert bar == pytest.approx(limits)


def test_several_populations_and_units_and_names_that_stay_text(computed):
    figure = tempo_sql.plot(["North", "<b>South"], ["tfr", "mac"], warehouse=computed)
    assert [trace.y[0] for trace in figure.data] == pytest.approx([2, 30.5, 1, 30.5])
    assert [trace.yaxis for trace in figure.data] == ["y", "y2", "y", "y2"]
    assert figure.data[2].name == "&lt;b&gt;South (own): Total fertility rate"


def test_age_schedules_by_default_ten_years_apart(computed):
    figure = tempo_sql.plot("North", "rate", warehouse=computed)
    assert [trace.name for trace in figure.data] == ["2009", "2019"]
    (trace,) = tempo_sql.plot("North", "rate", years=2003, warehouse=computed).data
    assert trace.y == pytest.approx([triangular(2003, age) for age in trace.x])
    assert (figure.layout.xaxis.title.text, sum(trace.y)) == ("age", pytest.approx(2))


def test_a_forecast_follows_what_was_observed(computed):
    scenarios = ["forecast", "frozen"]
    figure = tempo_sql.plot("North", "tfr_forecast", scenarios=scenarios, warehouse=computed)
    observed, forecast, frozen = figure.data
    assert (observed.x[-1], forecast.x[0], forecast.error_y.visible) == (2019, 2020, True)
    assert frozen.y == pytest.approx([2] * len(frozen.y))


def test_a_cohort_indicator_from_a_folder(demo_warehouse):
    first = tempo_sql.query("select min(population) from populations", warehouse=demo_warehouse)
    figure = tempo_sql.plot(first[0][0].as_py(), "cfr", warehouse=demo_warehouse)
    assert figure.layout.xaxis.title.text == "cohort"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Nort"], "Did you mean North"),
        (["North", "tfr_daggr"], "Did you mean tfr_dagger"),
        (["North", "tfr_bf"], "no tfr_bf to plot"),
    ],
)
def test_what_cannot_be_drawn_is_refused(computed, arguments, message):
    with pytest.raises(tempo_sql.TempoError, match=message):
        tempo_sql.plot(*arguments, warehouse=computed)


def test_plotting_creates_no_warehouse(warehouse):
    with pytest.raises(tempo_sql.TempoError, match="Nothing is loaded"):
        tempo_sql.plot("SWE")
    assert not warehouse.exists()
