"""Flags, standard errors and estimates in Chromium, against what the warehouse holds."""

import pytest

import tempo_sql
from tests.helpers import rows

TOWN = "#/series/town/Town"


def held(warehouse, sql):
    found = dict(rows(sql, warehouse))
    assert found
    return found


def test_errors_and_flags_are_drawn_with_their_reasons(reader, odd_report, odd_warehouse):
    page = reader.open(odd_report, TOWN)
    figures = "from indicators where population = 'Town' and indicator ="
    observed = reader.trace("tfr", "tfr")
    assert dict(zip(observed["x"], observed["error_y"]["array"], strict=True)) == pytest.approx(
        held(odd_warehouse, f"select year, 2 * standard_error {figures} 'tfr'"), abs=1e-5
    )
    assert "two standard errors" in reader.text("#tfr .notes")

    page.get_by_text("Other measures").click()
    page.get_by_label("Adjusted by year (ignoring birth order)", exact=True).check()
    flags = held(odd_warehouse, f"select year, flags {figures} 'tfr_bf_all_orders'")
    unreliable = {year for year, flagged in flags.items() if "unreliable" in (flagged or "")}
    line = reader.trace("tfr", "tfr_bf_all_orders")
    symbols = dict(zip(line["x"], line["marker"]["symbol"], strict=True))
    assert unreliable
    assert {year for year in flags if symbols[year] == "x-thin"} == unreliable
    assert "There are too few births" in reader.text("#tfr .notes")
    saved = reader.saved_rows("tfr")
    assert all(
        "unreliable" in row["tfr_bf_all_orders_note"]
        for row in saved
        if int(row["year"]) in unreliable
    )
    assert all(float(row["tfr_standard_error"]) > 0 for row in saved if row["tfr"])


def test_the_overview_draws_a_small_populations_chance(reader, odd_report, odd_warehouse):
    reader.open(odd_report)
    errors = held(
        odd_warehouse,
        """select population, 2 * standard_error from latest_indicators
        where indicator = 'tfr' and standard_error is not null order by value desc""",
    )
    drawn = reader.trace("gaps", "tfr")["error_x"]["array"]
    assert [bar for bar in drawn if bar] == pytest.approx(list(errors.values()), abs=1e-5)


def test_a_line_that_is_mostly_noise_is_a_click_away(reader, odd_report):
    page = reader.open(odd_report, "#/series/town/Hamlet?section=lexis")
    assert "Do not rely on that. There are too few births." in reader.text("#tempo .answer")
    assert "tfr_bf" not in reader.lines("tfr")
    assert "most of these changes are chance" in reader.text("#lexis-change .notes")
    page.get_by_text("Other measures").click()
    page.get_by_label("Adjusted by year", exact=True).check()
    assert "tfr_bf" in reader.lines("tfr")


def test_an_estimate_stands_apart_from_what_was_observed(reader, odd_report, odd_warehouse):
    page = reader.open(odd_report, TOWN)
    ((year, tfr, lower, upper),) = rows(
        "select year, tfr, tfr_lower, tfr_upper from tfr_estimates", odd_warehouse
    )
    lines = reader.lines("tfr")
    assert year not in lines["tfr"]
    assert lines["tfr_estimate"] == {year: pytest.approx(tfr, abs=1e-6)}
    assert reader.band("tfr", "tfr_estimate") == tuple(
        {year: pytest.approx(end, abs=1e-6)} for end in (lower, upper)
    )
    assert "△ an estimate" in reader.text("#tfr .notes")
    assert f"6 months of {year} suggest a rate of about {tfr:.2f}" in reader.text("#ahead .answer")
    reader.unfold("about")
    assert "months.csv" in page.locator("#about").text_content()


def test_the_notebooks_plot_shows_the_errors_and_the_estimate_too(odd_warehouse):
    observed, *_, estimate = tempo_sql.plot("Town", warehouse=odd_warehouse).data
    errors = "select year, 2 * tfr_se from period_indicators where population = 'Town'"
    assert dict(zip(observed.x, observed.error_y.array, strict=True)) == pytest.approx(
        held(odd_warehouse, errors)
    )
    assert estimate.name == "Estimate from monthly births"
    assert dict(zip(estimate.x, estimate.y, strict=True)) == held(
        odd_warehouse, "select year, tfr from tfr_estimates"
    )


def test_a_series_of_months_alone_shows_births_and_claims_no_rate(reader, odd_report):
    reader.open(odd_report, "#/series/town/Village")
    assert "2020 add up to 120 births. There is no fertility rate" in reader.text("#summary")
    assert reader.lines("yearly-births") == {"births": {2019: 120, 2020: 120}}


def test_the_shaky_ends_of_the_adjusted_line_are_dotted(reader, demo_report, demo_warehouse):
    reader.open(demo_report, "#/series/simulated/MIXED")
    flags = held(
        demo_warehouse,
        "select year, flags from indicators where population = 'MIXED' and indicator = 'tfr_dagger_nowcast'",
    )
    (firm,) = (trace for trace in reader.traces("tfr") if "firm" in trace["meta"])
    (shaky,) = (trace for trace in reader.traces("tfr") if "shaky" in trace["meta"])
    assert set(firm["x"]) == {year for year, flagged in flags.items() if "series_" not in flagged}
    assert set(shaky["x"]) >= set(flags) - set(firm["x"])
    assert shaky["line"]["dash"] != firm["line"]["dash"]


def test_the_change_between_any_two_years_agrees_with_the_lines_above_it(reader, demo_report):
    def check(first, last):
        assert f"from {first} to {last}" in reader.text("#split h3")
        change, level = (
            lines[key][last] - lines[key][first] for key in ("tfr", "tfr_dagger_nowcast")
        )
        cells = page.locator("#split tbody tr").first.locator("td").all_text_contents()
        shown = [float(text.replace("−", "-")) for text in cells]
        drawn = [line[last] for line in reader.lines("change-by-year").values()]
        assert shown == pytest.approx([change, change - level, level], abs=0.00501)
        assert drawn == pytest.approx([change, change - level, level])

    page = reader.open(demo_report, "#/series/simulated/MIXED?section=change")
    lines = reader.lines("tfr")
    check(2003, 2023)
    page.get_by_label("From", exact=True).select_option("1990")
    check(1990, 2023)
    assert "from=1990" in page.url
    reader.open(demo_report, "#/series/simulated/MIXED?section=change&from=2010")
    check(2010, 2024)
