"""A series' view in Chromium, against what the warehouse holds."""

import struct

import pytest

from tests.helpers import one, rows

MIXED = "#/series/simulated/MIXED"


@pytest.fixture
def held(demo_warehouse):
    def values(x, y, table, where="true"):
        sql = f"select {x}, {y} from {table} where population = 'MIXED' and {y} is not null and {where}"
        found = dict(rows(sql, demo_warehouse))
        assert found
        return pytest.approx(found, abs=1e-6)

    return values


def test_every_line_is_the_warehouses(reader, demo_report, held):
    reader.open(demo_report, MIXED)
    assert reader.page.locator("figure").count() == 1
    reader.unfold("orders", "shifts", "completed", "retiming")
    nowcast_years = "tfr_dagger_nowcast_upper > tfr_dagger_nowcast_lower"
    assert reader.lines("tfr") == {
        "tfr": held("year", "tfr", "period_indicators"),
        "tfr_dagger_nowcast": held("year", "tfr_dagger_nowcast", "period_indicators"),
        "true_quantum": held("year", "true_quantum", "simulated_quantum"),
    }
    assert set(reader.labels("tfr")) == {"Observed", "Adjusted for timing", "True level"}
    assert reader.band("tfr", "tfr_dagger_nowcast") == tuple(
        held("year", f"tfr_dagger_nowcast_{end}", "period_indicators", nowcast_years)
        for end in ("lower", "upper")
    )

    by_order = "period_indicators_by_order"
    assert reader.lines("tfr-by-order")["tfr_4_plus"] == held(
        "year", "tfr", by_order, "birth_order = 4"
    )
    assert reader.lines("age-by-order")["mac_1"] == held("year", "mac", by_order, "birth_order = 1")

    identified = "estimator = 'iterated_mean' and is_identified"
    assert reader.lines("cohort-shifts") == {
        "shift": held("cohort", "shift", "cohort_shifts", identified)
    }
    reader.page.get_by_label("From one to the next").check()
    assert reader.lines("cohort-shifts")["shift_slope"] == held(
        "cohort", "shift_slope", "cohort_shifts", identified
    )
    assert reader.lines("model-fit") == {
        f"{model}_shift_misfit": held("year", f"{model}_shift_misfit", "shift_model_fit")
        for model in ("no", "period", "cohort")
    }

    completed = reader.lines("completed-fertility")
    forecast = f"cohort >= {max(completed['cfr'])}"
    assert completed["cfr"] == held("cohort", "cfr", "cohort_indicators")
    assert completed["cfr_forecast"] == held(
        "cohort", "cfr_forecast", "cohort_indicators", forecast
    )
    assert reader.band("completed-fertility", "cfr_forecast") == tuple(
        held("cohort", f"cfr_forecast_{end}", "cohort_indicators", forecast)
        for end in ("lower", "upper")
    )
    assert reader.lines("timing-changes") == {"s": held("year", "s", "timing_changes")}


def test_the_surfaces_are_the_rates_and_their_change(reader, demo_report, demo_warehouse):
    reader.open(demo_report, f"{MIXED}?section=lexis")
    sql = "select (year, age), rate from age_specific_rates where population = 'MIXED'"
    rates = dict(rows(sql, demo_warehouse))
    changes = {
        (year, age): rate / before - 1
        for (year, age), rate in rates.items()
        if (before := rates.get((year - 1, age), 0)) >= 0.001
    }
    for figure, expected, tolerance in (
        ("lexis-rates", rates, 1e-6),
        ("lexis-change", changes, 1e-4),
    ):
        (surface,) = reader.traces(figure)
        cells = {
            (year, age): value
            for age, row in zip(surface["y"][:-1], surface["z"], strict=True)
            for year, value in zip(surface["x"][:-1], row, strict=True)
            if value is not None
        }
        assert cells == pytest.approx(expected, abs=tolerance)


def test_each_simulation_is_said_to_fit_the_model_that_made_it(reader, demo_report):
    for model, by in (("Period", "year"), ("Cohort", "generation")):
        reader.open(demo_report, f"#/series/simulated/{model.upper()}?section=shifts")
        reader.arrive_at(f"Postponement by {model.lower()} (simulated)")
        assert reader.text("#model-fit h3").startswith(f"Shifts by {by} fit better")
        assert ("this line can be off" in reader.text("#tfr .notes")) == (by == "year")
        assert reader.text(".kicker .badge") == "Simulated"
        assert "not real data" in reader.text("#tfr .notes")


def test_measures_are_toggled_and_what_is_drawn_is_saved(reader, demo_report, held):
    page = reader.open(demo_report, MIXED)
    page.get_by_text("Other measures").click()
    page.get_by_label("Adjusted by year", exact=True).check()
    page.get_by_label("Adjusted by generation (before revisions)").check()
    lines = reader.lines("tfr")
    assert lines["tfr_bf"] == held(
        "year", "coalesce(tfr_bf, tfr_bf_provisional)", "period_indicators"
    )
    assert lines["tfr_dagger"] == held("year", "tfr_dagger", "period_indicators")
    assert len({reader.trace("tfr", key)["line"]["color"] for key in lines}) == len(lines)

    page.get_by_label("Adjusted by year", exact=True).uncheck()
    page.get_by_label("Adjusted by year and spread of ages", exact=True).check()
    page.get_by_label("Last 15").check()
    expected = held("year", "tfr_kp", "period_indicators", "year >= 2010")
    assert "tfr_bf" not in reader.lines("tfr")
    assert reader.lines("tfr")["tfr_kp"] == expected
    assert any(label.endswith("spread of ages") for label in reader.labels("tfr"))

    saved = reader.saved_rows("tfr")
    assert {int(row["year"]): float(row["tfr_kp"]) for row in saved if row["tfr_kp"]} == expected
    assert "tfr_bf" not in saved[0]


def test_pictures_are_saved_with_their_title_and_source(reader, demo_report):
    reader.open(demo_report, f"{MIXED}?section=lexis")
    png = reader.save("lexis-change", "PNG")
    assert png.suggested_filename == "simulated-MIXED-lexis-change.png"
    assert struct.unpack(">4s12xI", png.path().read_bytes()[:20]) == (b"\x89PNG", 1920)
    svg = reader.save("tfr", "SVG").path().read_text("utf-8")
    assert reader.text("#tfr h3") in svg
    assert "Source: Simulated by tempo_sql" in svg


def test_the_slider_shows_the_solvers_retiming(reader, demo_report, demo_warehouse):
    slider = reader.open(demo_report, f"{MIXED}?section=retiming").get_by_label("Shift in timing")
    for keys, s in ((["Home"], -0.1), (["End", "ArrowLeft", "ArrowLeft", "ArrowLeft"], 0.07)):
        for key in keys:
            slider.press(key)
        ((ages, retimed, pivot),) = rows(
            f"""select ages, schoen_retime(ages, rates, {s}), schoen_m(ages, rates, {s})
            from (select list(mid_age order by age) as ages, list(rate order by age) as rates
                from age_specific_rates where population = 'MIXED' and year = 2024)""",
            demo_warehouse,
        )
        expected = dict(zip(ages, retimed, strict=True))
        assert reader.lines("schoen")["retimed_rate"] == pytest.approx(expected, abs=1e-6)
        assert f"Pivot age {pivot:.1f}" in reader.labels("schoen")
        assert reader.text("#schoen output").endswith(f"{abs(s):.2f}")


def test_a_tooltip_follows_the_mouse_and_the_arrow_keys(reader, demo_report, demo_warehouse):
    page = reader.open(demo_report, MIXED)
    plot, tooltip = page.locator("#tfr .plot"), page.locator("#tfr .hoverlayer")
    plot.press("End")
    plot.press("ArrowLeft")
    tfr = one(
        "select tfr from period_indicators where population = 'MIXED' and year = 2023",
        demo_warehouse,
    )
    tooltip.get_by_text("2023").wait_for()
    assert f"{tfr:.2f}" in tooltip.text_content()
    assert f"2023: Observed {tfr:.2f}" in page.locator("#tfr [aria-live]").text_content()

    reader.unfold("lexis")
    page.locator("#lexis-rates .plot").hover()
    page.locator("#lexis-rates .hoverlayer").get_by_text("births per woman").first.wait_for()


def test_on_a_phone_the_lines_take_the_width_of_the_screen(reader, demo_report):
    page = reader.open(demo_report, MIXED, width=360)
    assert page.locator("#tfr .nsewdrag").bounding_box()["width"] > 0.8 * 360
    assert "Adjusted for timing" in reader.labels("tfr")


def test_a_tooltip_passes_no_years_value_off_as_anothers(reader, demo_report):
    page = reader.open(demo_report, MIXED, width=360)
    page.get_by_text("Other measures").click()
    page.get_by_label("Adjusted by year", exact=True).check()
    page.locator("#tfr .plot").press("Home")
    page.locator("#tfr .hoverlayer").get_by_text("1940").wait_for()
    # That line begins in 1941, two pixels away.
    lines = page.locator("#tfr .hoverlayer .legendtext").all_text_contents()
    assert [line for line in lines if "by year" in line and "(1941)" not in line] == []
