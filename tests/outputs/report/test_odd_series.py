"""Series that lack something, carry flags or have awkward names, in Chromium."""

import pytest

from tests.outputs.report.conftest import AWKWARD, FORMULA


def test_a_series_without_orders_says_why_and_a_gap_is_a_gap(reader, odd_report):
    page = reader.open(odd_report, "#/series/hfd/SWE")
    reader.unfold("orders", "lexis", "about")
    assert "the child’s order" in reader.text("#orders .pair > .missing")
    assert page.locator("#tfr-by-order").count() == 0
    assert "tfr_bf" not in reader.lines("tfr")
    assert (
        "Adjusted by year: not available. It needs each birth order"
        in page.locator("#tfr .more").text_content()
    )
    assert "1998-2000" in reader.text("#about")
    assert "squares" not in page.locator("#about").text_content()

    assert page.locator("#age-by-order .js-line").count() == 2
    years = [*range(1990, 1998), *range(2001, 2013)]
    assert reader.lines("age-by-order")["mac"] == pytest.approx(dict.fromkeys(years, 30.5))
    (change,) = reader.traces("lexis-change")
    at_30 = dict(zip(change["x"], change["z"][change["y"].index(30)], strict=False))
    assert (at_30[1997], at_30[1998], at_30[2001], at_30[2002]) == (0, None, None, 0)


def test_a_series_of_one_year_shows_a_point_and_reasons(reader, odd_report):
    page = reader.open(odd_report, "#/series/hfd/NOR?section=all")
    assert "In 2020 the total fertility rate was 2.00" in reader.text("#summary")
    assert "cannot tell" in reader.text("#summary")
    assert reader.lines("tfr") == {"tfr": {2020: pytest.approx(2)}}
    assert page.locator("#tfr .point").bounding_box()["width"] > 5
    assert "five unbroken single years" in reader.text("#shifts .missing")
    assert "ages 15-49 all observed" in reader.text("#completed .missing")
    assert "two years running" in reader.text("#lexis-change .missing")
    assert sum(reader.lines("schoen")["retimed_rate"].values()) == pytest.approx(2, abs=1e-4)
    assert reader.misplaced_texts() == []


def test_a_series_without_rates_says_what_it_lacks(reader, odd_report):
    page = reader.open(odd_report)
    assert (
        "The source has no births by the mother’s age"
        in page.locator("tr", has_text="Finland").inner_text()
    )
    page.get_by_role("link", name="Finland").click()
    reader.arrive_at("Finland")
    assert "The source has no births by the mother’s age" in reader.text("#summary")
    assert page.locator("figure").count() == 0


def test_provisional_and_graduated_figures_are_marked(reader, odd_report):
    page = reader.open(odd_report)
    assert page.locator("tr", has_text="Grouped").get_by_title("age groups").count() == 1
    assert page.locator("tr", has_text=FORMULA).get_by_title("provisional").count() == 1
    page.get_by_role("link", name=FORMULA).click()
    reader.arrive_at(FORMULA)
    assert "○ provisional" in reader.text("#tfr .notes")
    reader.unfold("lexis")
    assert "Provisional: 2020." in reader.text("#lexis-rates .notes")
    assert [size > 0 for size in reader.trace("tfr", "tfr")["marker"]["size"]] == [False] * 5 + [
        True
    ]
    assert [row["tfr_note"] for row in reader.saved_rows("tfr")] == [""] * 5 + ["provisional"]


def test_awkward_names_stay_text(reader, odd_report):
    page = reader.open(odd_report)
    for name in (AWKWARD, FORMULA):
        page.get_by_label(f"Compare {name}").check()
        page.get_by_label(f"Remove {name}").wait_for()
    unwrapped = AWKWARD.replace(" ", "")
    assert f"{unwrapped}2020" in [label.replace(" ", "") for label in reader.labels("gaps")]
    assert unwrapped in [label.replace(" ", "") for label in reader.labels("comparison")]
    page.locator("#comparison .plot").press("End")
    page.locator("#comparison .hoverlayer").get_by_text("Ελλάς").wait_for()
    assert AWKWARD in page.locator("#comparison .hoverlayer").text_content()
    assert {AWKWARD, f"'{FORMULA}"} <= set(reader.saved_rows("comparison")[0])

    page.get_by_label("Search the table").fill("ελλας")
    page.locator(".latest tbody a").click()
    reader.arrive_at(AWKWARD)
    page.reload()
    reader.arrive_at(AWKWARD)
    assert page.title().startswith(AWKWARD)
    assert page.locator("img").count() == 0
    assert "日本" in reader.save("tfr", "SVG").path().read_text("utf-8")
