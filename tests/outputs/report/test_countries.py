"""One country from two sources, a tiny one, and figures that are projected or held back."""

import re

import pytest

import tempo_sql
from tests.outputs.report.reader import embedded_data

OPERATORS_WORDS = r"\b(?:[a-z]+_[a-z_]+|Load|So in|NULL)\b|--[a-z]+"


def test_an_outdated_page_leads_with_the_newest_year_and_links_its_twin(reader, places_report):
    page = reader.open(places_report, "#/series/older/Bulgaria?section=ahead")
    summary = reader.text("#summary")
    assert summary.startswith("The newest total fertility rate is 1.80 children per woman, in 2023")
    assert "In 2021 the total fertility rate was 1.60" in summary
    assert "For 2021, the last year in both, it has 1.80 and this page 1.60" in summary
    assert "its own count of the women" in summary

    lines = reader.lines("tfr")
    assert lines["tfr_other_source"] == pytest.approx({2021: 1.8, 2022: 1.8, 2023: 1.8})
    assert list(lines["tfr_estimate"]) == [2024]
    assert "newer" in reader.text("#tfr .notes").partition("Source:")[2]
    assert "where newer observed 1.80" in reader.text("#ahead .answer")
    assert "does not know of the newer figures" in reader.text("#ahead .answer")

    page.locator("#twins a").click()
    page.wait_for_url("**/newer/Bulgaria")
    reader.wait_until_drawn()
    assert reader.text("#summary").startswith("In 2023 the total fertility rate was 1.80")
    assert reader.text("#twins a") == "Bulgaria (older)"


def test_each_country_counts_once_and_an_outdated_figure_tops_no_column(reader, places_report):
    page = reader.open(places_report)
    assert [label[:-5] for label in reader.labels("gaps")[2:] if "Liecht" not in label] == [
        "Bulgaria",
        "France",
        "Türkiye",
        "Czechia",
        "Republic of Korea",
    ]
    for _ in range(2):
        page.get_by_role("button", name="Observed", exact=True).click()
        assert set(reader.names()[-2:]) == {"Metropolitan France", "Bulgaria (older)"}
    assert "outdated" in page.locator("tr", has_text="Metropolitan").inner_text()
    reader.open(places_report, "#/series/older/Metropolitan France")
    assert "This page leaves out the overseas departments" in reader.text("#twins")


def test_a_tiny_population_of_printed_rates_says_how_few_its_births_are(reader, places_report):
    reader.open(places_report, "#/series/newer/Liechtenstein")
    said = re.search(r"for chance\. It rests on only about (\d+) births", reader.text("#summary"))
    assert int(said[1]) == pytest.approx(330, rel=0.35)
    assert all(reader.trace("tfr", "tfr")["error_y"]["array"])


def test_a_projected_year_is_no_latest_figure_and_is_drawn_apart(reader, places_report):
    page = reader.open(places_report)
    assert "2023\t1.50" in page.locator("tr", has_text="Czechia").inner_text()
    reader.open(places_report, "#/series/newer/Czechia?section=ahead")
    assert reader.text("#summary").startswith("In 2023 the total fertility rate was 1.50")
    assert max(reader.lines("tfr")["tfr"]) == max(reader.lines("forecast")["tfr"]) == 2023
    assert reader.lines("forecast")["projected"] == pytest.approx({2098: 1.9, 2099: 1.9})


def test_a_series_that_is_held_back_says_so_over_its_last_good_figures(reader, places_report):
    page = reader.open(places_report)
    notice = reader.text("#held-back")
    assert "Newer data for Upton did not pass our checks" in notice
    assert "The first data for Newton (towns) did not pass" in notice
    assert page.locator("tr", has_text="Upton").get_by_title("held back").count() == 1

    reader.open(places_report, "#/series/towns/Upton")
    assert "held back until someone has looked at them: they change" in reader.text("#held-back")
    assert "In 2020 the total fertility rate was 1.50" in reader.text("#summary")
    reader.unfold("about")
    assert "From 2010: The schedule covers ages 15-44" in reader.text("#about")
    assert "Newer data are held back" in reader.text("#tfr .notes")
    assert reader.open(places_report, "#/series/towns/Downton").locator("#held-back").count() == 0


def test_a_narrowed_report_names_no_other_series_that_is_held_back(places_warehouse, tmp_path):
    report = tempo_sql.report(tmp_path / "r.html", population="Downton", warehouse=places_warehouse)
    assert not re.search("Upton|Newton", str(embedded_data(report)))


@pytest.mark.parametrize("address", ["#/", "#/series/older/Bulgaria?section=all"])
def test_no_word_of_operators_reaches_a_reader(reader, places_report, address):
    text = reader.open(places_report, address).locator("main").text_content()
    assert re.findall(OPERATORS_WORDS, text.replace("tempo_sql", "")) == []


def test_on_real_data_no_reason_or_caution_misleads(europe, tmp_path):
    data = embedded_data(tempo_sql.report(tmp_path / "r.html", warehouse=europe))
    pages = {series["population"]: series for series in data["series"]}
    assert "swings" not in pages["AZ"]["answers"]["change"]
    assert "stopped" not in pages["LT"]["answers"]["tempo"]
    # Liechtenstein has between 300 and 400 births a year.
    assert re.search(r"rests on only about 3\d0 births", pages["LI"]["headline"])
    assert pages["BGR"]["headline"].startswith("The newest total fertility rate is 1.81")
    for series in data["series"]:
        newer = series["newer"]
        assert not newer or all(row["year"] > newer["year"] for row in series["estimates"])
    texts = [
        *(entry[kind] for entry in data["indicators"] for kind in ("label", "description", "need")),
        *(text for series in data["series"] for text in series["answers"].values()),
        *(
            finding["message"]
            for series in data["series"]
            for finding in series["findings"]
            if finding["check"] != "reader_remark"
        ),
    ]
    assert {word for text in texts for word in re.findall(OPERATORS_WORDS, text)} == set()
