"""The overview in Chromium, and moving between views."""

import shutil
import statistics

import pytest

import tempo_sql
from tests.helpers import rows
from tests.real_data import real

LATEST = """
select name, year, tfr, value, mac
from latest_indicators
inner join period_indicators using (source, population, year)
inner join populations using (source, population)
where is_adjusted_tfr
"""
EVERY_LINE = """
select perspective || '.' || indicator, list([year, value]) filter (value is not null)
from indicator_catalogue
left join (
    select 'period' as perspective, indicator, year, value from indicators where population = 'COHORT'
    union all
    select 'cohort', indicator, cohort, value from indicators_by_cohort where population = 'COHORT'
) using (perspective, indicator)
where not regexp_matches(indicator, '_(lower|upper|provisional)$')
group by all
order by 1 desc
"""


@pytest.fixture(scope="module")
def few_series(demo_warehouse, tmp_path_factory):
    output = tmp_path_factory.mktemp("few") / "report.html"
    return tempo_sql.report(
        output, population=["COHORT", "MIXED", "PERIOD"], warehouse=demo_warehouse
    )


def test_the_table_holds_the_latest_figures_and_sorts_and_searches(
    reader, few_series, demo_warehouse
):
    page = reader.open(few_series)
    latest = sorted(rows(f"{LATEST} and has_orders", demo_warehouse))
    assert reader.names() == [row[0] for row in latest]
    assert page.locator(".latest .sparkline").count() == len(latest)
    for row, expected in zip(page.locator(".latest tbody tr").all(), latest, strict=True):
        cells = row.locator("td:not(.trend)").evaluate_all(
            "all => all.map(td => td.firstChild.data)"
        )
        effect = cells.pop(3)
        is_postponed = "decline" in expected[0]
        assert effect == (f"down by {expected[3] - expected[2]:.2f}" if is_postponed else "no sign")
        shown = [float(cell) for cell in cells]
        assert shown[:-1] == pytest.approx(expected[1:-1], abs=0.00501)
        assert shown[-1] == pytest.approx(expected[-1], abs=0.0501)

    by_tfr = [row[0] for row in sorted(latest, key=lambda row: row[2])]
    page.get_by_role("button", name="Observed", exact=True).click()
    assert reader.names() == by_tfr
    page.keyboard.press("Enter")
    assert reader.names() == by_tfr[::-1]

    page.get_by_label("Search the table").fill("DECLINE simul")
    assert reader.names() == ["Postponement and decline (simulated)"]
    (saved,) = reader.saved_rows("latest")
    assert float(saved["tfr"]) == pytest.approx(latest[0][2], abs=1e-6)
    assert saved["adjusted_indicator"] == "tfr_dagger_nowcast"


def test_a_few_series_each_open_with_their_own_chart(reader, few_series):
    page = reader.open(few_series)
    assert page.locator("section").first.locator("figure").count() == 3
    assert set(reader.lines("tfr-1")) == {"tfr", "tfr_dagger_nowcast", "true_quantum"}


def test_chosen_series_are_compared_on_any_indicator_and_the_address_keeps_them(
    reader, few_series, demo_warehouse
):
    page = reader.open(few_series)
    page.get_by_label("Remove Postponement by period").click()
    page.get_by_label("Compare Postponement and decline").uncheck()
    page.get_by_label("Population to add").select_option("simulated/PERIOD")
    page.get_by_role("button", name="Add", exact=True).click()
    page.get_by_label("Remove Postponement by period").wait_for()

    for option, expected in rows(EVERY_LINE, demo_warehouse):
        page.get_by_label("Indicator").select_option(option, force=True)
        if expected:
            line = reader.lines("comparison")["Postponement by cohort (simulated)"]
            assert [line[x] for x, _ in expected] == pytest.approx(
                [y for _, y in expected], abs=1e-6
            )
        else:
            assert "Not shown" in reader.text("#comparison .missing")

    before = reader.lines("comparison")
    assert set(before) == {
        "Postponement by cohort (simulated)",
        "Postponement by period (simulated)",
    }
    page.reload()
    reader.arrive_at("How much of the fertility rate is timing?")
    assert reader.lines("comparison") == before


def test_a_series_is_reached_by_keyboard_and_has_an_address(reader, few_series):
    page = reader.open(few_series)
    link = page.locator(".latest a").first
    for _ in range(60):
        if link.evaluate("link => link === document.activeElement"):
            break
        page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    reader.arrive_at("Postponement by cohort (simulated)")
    assert page.url.endswith("#/series/simulated/COHORT")
    assert page.evaluate("document.activeElement.tagName") == "H1"

    page.locator("#retiming > details > summary").press("Enter")
    page.locator("#schoen .main-svg").first.wait_for()
    assert page.url.endswith("COHORT?section=retiming")
    page.get_by_label("Go to a view").select_option(label="Postponement by period (simulated)")
    reader.arrive_at("Postponement by period (simulated)")
    page.go_back()
    reader.arrive_at("Postponement by cohort (simulated)")
    page.goto(f"{few_series.as_uri()}#/series/simulated/%E0")
    reader.arrive_at("This report has no such view")


@pytest.mark.parametrize("width", [360, 1280])
def test_no_text_is_cut_off_or_overlaid(reader, demo_report, width):
    for address in (
        "#/",
        "#/series/simulated/PERIOD?section=all",
        "#/series/simulated/Nation?section=all",
        "#/series/simulated/Island",
        "#/standardization/simulated_survey",
    ):
        reader.open(demo_report, address, width)
        assert reader.misplaced_texts() == []
        assert not reader.is_wider_than_the_window()


@pytest.fixture(scope="module")
def hfd_and_demo(demo_warehouse, tmp_path_factory):
    folder = shutil.copytree(demo_warehouse, tmp_path_factory.mktemp("hfd") / "warehouse")
    tempo_sql.load(real("hfd/all-2025"), warehouse=folder)
    return folder, tempo_sql.report(warehouse=folder)


def test_real_countries_lead_with_observed_against_adjusted(reader, hfd_and_demo):
    folder, report = hfd_and_demo
    page = reader.open(report)
    assert page.locator("figure").first.get_attribute("id") == "gaps"
    # The parts of Germany and of the United Kingdom would count those twice.
    expected = rows(f"{LATEST} and territory not like '%-%' order by tfr desc", folder)
    for key, column in (("tfr", 2), ("adjusted_tfr", 3)):
        drawn = reader.trace("gaps", key)["x"]
        assert drawn == pytest.approx([row[column] for row in expected], abs=1e-6)
    assert reader.labels("gaps")[2:] == [f"{name} {year}" for name, year, *_ in expected]
    assert reader.misplaced_texts() == []

    assert not any("simulated" in name for name in reader.lines("comparison"))
    for _ in range(2):
        assert ["simulated" in name for name in reader.names()] == [False] * 39 + [True] * 11
        page.get_by_role("button", name="Adjusted").click()

    # On one scale, each sparkline ends at a height that is linear in its latest TFR.
    latest_tfrs = (
        "select name, value from latest_indicators natural join populations where indicator = 'tfr'"
    )
    tfr = dict(rows(latest_tfrs, folder))
    heights = page.locator(".sparkline circle").evaluate_all(
        "all => all.map(c => c.cy.baseVal.value)"
    )
    assert statistics.correlation([tfr[name] for name in reader.names()], heights) < -0.99999


def test_all_of_hfd_is_under_ten_megabytes_and_needs_no_network(reader, hfd_and_demo):
    _, report = hfd_and_demo
    assert report.stat().st_size < 10_000_000
    page = reader.open(report, width=360)
    assert reader.misplaced_texts() == []
    page.get_by_role("link", name="Republic of Korea").click()
    reader.arrive_at("Republic of Korea")
    # Statistics Korea publishes 0.72 for 2023.
    assert "In 2023 the total fertility rate was 0.72" in reader.text("#summary")
    assert "Do not rely" in reader.text("#tempo .answer")
    reader.unfold("completed", "about")
    assert "✕ Forecast" in reader.text("#completed .notes")
    assert "CC BY 4.0" in reader.text("#about")
    assert reader.misplaced_texts() == []

    # As in most countries, shifts by year fit Finland a little better, which calls for no caution.
    reader.open(report, "#/series/hfd/FIN?section=shifts")
    assert reader.text("#model-fit h3").startswith("Shifts by year fit better")
    assert "can be off" not in reader.text("#tfr .notes")
