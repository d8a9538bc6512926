"""Parents and parts, the years ahead, families and the yearly summary, in Chromium."""

import pytest

from tests.helpers import rows
from tests.outputs.report.places import DISTRICTS

LAND = "#/series/districts/Land"


def by_first(sql, warehouse):
    found = dict(rows(sql, warehouse))
    assert found
    return pytest.approx(found, rel=1e-4, abs=1e-6)


def test_a_parent_ranks_its_parts_and_highlights_one(reader, places_report, places_warehouse):
    page = reader.open(places_report)
    page.get_by_role("link", name="The parts of Land").click()
    reader.arrive_at("Land")
    assert "4 parts ranged from 2.00 in North to 1.00 in South" in reader.text("#parts .answer")
    pooled = rows(
        "select population, tfr, 2 * tfr_se from area_estimates where year = 2020 order by tfr desc",
        places_warehouse,
    )
    dots = reader.trace("ranking", "tfr")
    assert reader.labels("ranking") == [
        *(f"{rank}. {name}" for rank, (name, *_) in enumerate(pooled, 1)),
        "The whole: 1.50",
    ]
    assert dots["x"] == pytest.approx([row[1] for row in pooled], abs=1e-6)
    islet = [row[0] for row in pooled].index("Islet")
    assert dots["error_x"]["array"][islet] == pytest.approx(pooled[islet][2], abs=1e-5)

    page.get_by_label("Highlight").select_option("Islet")
    page.locator("#part .annotation-text", has_text="Islet").wait_for()
    own = "select year, tfr from period_indicators where population = '{}'"
    assert reader.lines("part") == {
        "own_tfr": by_first(own.format("Islet"), places_warehouse),
        "parent_tfr": by_first(own.format("Land"), places_warehouse),
        "pooled_tfr": by_first(
            "select year, tfr from area_estimates where population = 'Islet'", places_warehouse
        ),
    }
    colors = reader.trace("ranking", "tfr")["marker"]["color"]
    assert colors.count(colors[islet]) == 1

    page.get_by_role("link", name="Open the page of Islet").click()
    reader.arrive_at("Islet")
    assert "of the 4 parts of Land" in reader.text("#parent .answer")
    assert "not clearly different from the whole’s 1.50" in reader.text("#parent .answer")
    page.locator("#summary").get_by_role("link", name="Land").click()
    reader.arrive_at("Land")


def test_a_part_is_given_its_true_rank_and_side(reader, places_report):
    for name, rank, side in (("North", "1st", "above"), ("South", "4th", "below")):
        reader.open(places_report, f"#/series/districts/{name}")
        answer = reader.text("#parent .answer")
        assert (
            f"{rank} of the 4 parts of Land, with a pooled rate of {DISTRICTS[name][0]:.2f}"
            in answer
        )
        assert f"clearly {side} the whole’s 1.50" in answer


def test_a_change_that_is_all_mix_is_said_to_be(reader, places_report):
    page = reader.open(places_report, LAND)
    assert page.locator("#mix figure").count() == 0
    reader.unfold("mix")
    # A sixth of the women move from a TFR of 2 to one of 1.
    assert reader.text("#mix .answer") == (
        "From 2010 to 2020, changes within its parts hardly moved the rate, and the changing mix of "
        "women among them lowered it by 0.17."
    )
    page.get_by_label("Since", exact=True).select_option("2015")
    ends = {key: line[2020] for key, line in reader.lines("mix-and-rates").items()}
    assert ends == pytest.approx(
        {"change": -1 / 12, "from_mix": -1 / 12, "from_rates": 0}, abs=1e-3
    )


@pytest.mark.parametrize(("measure", "label"), [("tfr", "Fertility rate"), ("births", "Births")])
def test_the_forecast_stands_apart_with_its_interval_and_scenarios(
    reader, places_report, places_warehouse, measure, label
):
    def path(column, scenario="forecast"):
        only = f"population = 'Land' and scenario = '{scenario}'"
        return by_first(
            f"select year, {column} from period_forecasts where {only}", places_warehouse
        )

    page = reader.open(places_report, f"{LAND}?section=ahead")
    page.locator("#forecast").get_by_label(label, exact=True).check()
    page.get_by_label("If rates stay as they are").check()
    lines = reader.lines("forecast")
    assert max(lines.pop(measure)) == 2020
    assert lines == {
        "forecast": path(measure),
        "scenario_frozen": path(measure, "frozen"),
        "scenario_recovery": path(measure, "recovery"),
    }
    assert reader.band("forecast", "forecast") == (
        path(f"{measure}_lower"),
        path(f"{measure}_upper"),
    )
    figure = lines["forecast"][2030]
    said = (
        f"a rate of {figure:.2f}" if measure == "tfr" else f"about {round(figure, -2):,.0f} births"
    )
    assert said in reader.text("#ahead .answer")
    assert reader.text("#ahead .answer").startswith("For 2030")


def test_families_are_the_warehouses(reader, demo_report, demo_warehouse):
    def held(column, table, where):
        sql = f"select cohort, {column} from {table} where population = 'MIXED' and {where}"
        return by_first(sql, demo_warehouse)

    reader.open(demo_report, "#/series/simulated/MIXED?section=completed")
    sizes = reader.lines("family-sizes")
    assert sizes["children_2"] == held("share", "family_sizes", "age = 45 and children = 2")
    assert sum(line[1970] for line in sizes.values()) == pytest.approx(1, abs=1e-5)
    reader.page.get_by_label("At 40", exact=True).check()
    at_40 = held("share", "family_sizes", "age = 40 and children = 0")
    assert reader.lines("family-sizes")["children_0"] == at_40
    lines = reader.lines("childlessness")
    last = max(lines["childlessness"])
    assert lines == {
        "childlessness": held("childlessness", "cohort_indicators", "childlessness is not null"),
        "childlessness_forecast": held(
            "childlessness_forecast",
            "cohort_indicators",
            f"cohort >= {last} and childlessness_forecast is not null",
        ),
    }
    children = reader.lines("completed-fertility")["cfr"][last]
    assert reader.text("#completed .answer").startswith(
        f"Women born in {last} had {children:.2f} children each, and "
        f"{100 * lines['childlessness'][last]:.0f} % had none. For women born in"
    )


def test_the_year_in_figures_is_what_was_counted(reader, places_report):
    reader.open(places_report, "#/series/districts/North?section=year")
    table = reader.text("#year table")
    assert table.startswith("Figure\t2010\t2019\t2020")
    # Women at each age, times a TFR of 2; and the triangle's rates at 30 to 34.
    assert "Live births births\t60,000\t42,000\t40,000" in table
    assert "Fertility rate at 30–34 births per 1,000 women\t160.0\t160.0\t160.0" in table
