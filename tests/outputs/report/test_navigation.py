"""Searching, sharing, saving and the keyboard, and a report of many areas."""

import pytest

import tempo_sql
from tempo_sql.outputs.report import selection
from tests.outputs.report import places
from tests.outputs.report.reader import embedded_data

HOME = "How much of the fertility rate is timing?"
AREAS = 210


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    tempo_sql.load(places.many_areas(AREAS), source="areas", warehouse=folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(selection, "_MOST_IN_DETAIL", 100)
        return tempo_sql.report(warehouse=folder)


def test_a_country_is_found_by_its_other_names_and_as_it_is_printed(reader, places_report):
    search = reader.open(places_report).get_by_label("Search the table")
    for words, name in {
        "South Korea": "Republic of Korea",
        "turkey": "Türkiye",
        "Czech Republic": "Czechia",
        "Bulgaria (older)": "Bulgaria (older)",
    }.items():
        search.fill(words)
        assert reader.names() == [name]


def test_back_returns_to_the_search_the_order_and_the_place(reader, places_report):
    page = reader.open(places_report)
    page.get_by_label("Search the table").fill("districts")
    for _ in range(2):
        page.get_by_role("button", name="Observed", exact=True).click()
    order, link = reader.names(), page.locator(".latest").get_by_role("link", name="South")
    assert (order[0], order[-1], len(order)) == ("North", "South", 5)
    link.scroll_into_view_if_needed()
    place = page.evaluate("scrollY")
    link.click()
    reader.arrive_at("South")
    page.go_back()
    reader.arrive_at(HOME)
    assert reader.names() == order
    assert page.get_by_label("Search the table").input_value() == "districts"
    assert page.evaluate("scrollY") == pytest.approx(place, abs=2)
    assert place > 0


def test_a_shared_comparison_opens_at_its_chart_in_the_same_colours(reader, places_report):
    def colors():
        return {one["name"]: one["line"]["color"] for one in reader.traces("comparison")}

    page = reader.open(places_report)
    for _ in range(2):
        page.locator(".chips button").first.click()
    before = colors()
    reader.open(places_report, "#" + page.url.partition("#")[2])
    assert colors() == before
    assert 0 <= page.locator("#comparison").bounding_box()["y"] < 200


def test_a_saved_table_names_what_it_holds_and_keeps_a_series_without_a_line(reader, places_report):
    chosen = "series=districts/North&series=newer/France"
    reader.open(places_report, f"#/?indicator=period.births&{chosen}")
    last = reader.saved_rows("comparison")[-1]
    assert (last["year"], float(last["North"]), last["France"]) == ("2020", 40_000, "")
    assert "It needs births" in last["France_note"]
    assert (last["indicator"], last["unit"]) == ("Live births", "births")
    assert last["credit"] == "districts; newer. Calculated with tempo_sql."
    assert reader.saved_rows("latest")[0]["credit"].endswith("Calculated with tempo_sql.")


def test_every_figure_of_a_series_is_saved_with_its_indicator_and_unit(reader, demo_report):
    page = reader.open(demo_report, "#/series/simulated/MIXED?section=all")
    for figure in page.locator("figure").evaluate_all("all => all.map(({ id }) => id)"):
        row = reader.saved_rows(figure)[0]
        assert row["unit"], figure
        assert "undefined" not in row["indicator"], figure
        assert row["credit"].startswith("Simulated by tempo_sql")
    assert reader.misplaced_texts() == []


def test_the_table_is_one_stop_for_tab_and_the_arrows_move_within_it(reader, places_report):
    def focused():
        return page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.text")

    page = reader.open(places_report)
    names = reader.names()
    page.locator(".latest thead button").last.focus()
    for key, name in (
        ("Tab", names[0]),
        ("ArrowDown", names[1]),
        ("ArrowLeft", f"Compare {names[1]}"),
        ("End", f"Compare {names[-1]}"),
        ("Tab", "Save the table as CSV"),
        ("Shift+Tab", f"Compare {names[-1]}"),
    ):
        page.keyboard.press(key)
        assert focused() == name


def test_the_menu_opens_a_page_on_enter_and_not_on_an_arrow(reader, places_report):
    page = reader.open(places_report)
    menu = page.get_by_label("Go to a view")
    for key in ("ArrowDown", "ArrowDown", "N"):
        menu.press(key)
    assert page.url.endswith("#/")
    menu.press("Enter")
    reader.arrive_at("North")


def test_of_many_areas_the_lead_counts_all_and_draws_both_ends(reader, many):
    reader.open(many)
    drawn = reader.trace("gaps", "tfr")["x"]
    assert (len(drawn), drawn[0], drawn[-1]) == pytest.approx((60, 2, 1))
    assert f"lowest of {AREAS} populations" in reader.text("#gaps .notes")
    assert len(reader.saved_rows("gaps")) == AREAS


def test_a_long_table_comes_in_part_and_sorting_returns_to_its_top(reader, many):
    page = reader.open(many)
    frame = page.locator(".scrolling:has(.latest)")
    assert len(reader.names()) == 200
    page.get_by_role("button", name=f"Show all {AREAS}").click()
    assert len(reader.names()) == AREAS
    frame.evaluate("frame => (frame.scrollTop = 2000)")
    page.get_by_role("button", name="Observed", exact=True).press("Enter")
    assert frame.evaluate("frame => frame.scrollTop") == 0


def test_among_very_many_an_area_has_a_brief_page_that_says_so(reader, many):
    page = reader.open(many, f"#/series/areas/Area {AREAS - 1}?section=about")
    assert "In 2020 the total fertility rate was 2.00" in reader.text("#summary")
    assert "only the main figures" in reader.text("#about")
    assert page.locator("#lexis").count() == 0
    assert not any(
        series["lexis"] or series["retiming"] for series in embedded_data(many)["series"]
    )


def test_on_a_narrow_phone_the_headings_stay_and_the_adjusted_rate_shows(reader, places_report):
    page = reader.open(places_report, width=320)
    page.set_viewport_size({"width": 320, "height": 480})
    frame = page.locator(".scrolling:has(.latest)")
    frame.evaluate("frame => (frame.scrollTop = 200)")
    assert frame.evaluate("frame => frame.scrollTop") == 200
    box, heading = frame.bounding_box(), page.locator("th", has_text="Adjusted").bounding_box()
    assert heading["y"] == pytest.approx(box["y"], abs=1)
    assert heading["x"] + heading["width"] <= box["x"] + box["width"]
    assert not reader.is_wider_than_the_window()
