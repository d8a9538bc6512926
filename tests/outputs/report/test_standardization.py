"""A standardization's view in Chromium."""

import pytest

import tempo_sql
from tests.helpers import rows
from tests.outputs.report.reader import embedded_data
from tests.surveys import analysed


def test_the_demos_survey_is_drawn_from_the_warehouse(reader, demo_report, demo_warehouse):
    def held(column):
        sql = f"select year, {column} from standardized_tfr where {column} is not null"
        return pytest.approx(dict(rows(sql, demo_warehouse)), abs=1e-6)

    page = reader.open(demo_report)
    page.locator("#standardizations a").click()
    reader.arrive_at("simulated_survey")
    assert reader.text(".kicker .badge") == "Simulated"
    assert reader.lines("standardized-tfr") == {
        name: held(name) for name in ("tfr_crude", "tfr_standardized")
    }
    assert reader.band("standardized-tfr", "tfr_standardized") == (
        held("tfr_standardized_lower"),
        held("tfr_standardized_upper"),
    )
    page.locator("#standardized-tfr").get_by_label("Five-year means").check()
    assert reader.lines("standardized-tfr")["tfr_standardized_5y"] == held("tfr_standardized_5y")

    risks = rows(
        """select relative_risk, coalesce(relative_risk_lower, 1), coalesce(relative_risk_upper, 1)
        from relative_risks order by parameter""",
        demo_warehouse,
    )
    (dots,) = reader.traces("relative-risks")
    drawn = zip(dots["x"], dots["error_x"]["arrayminus"], dots["error_x"]["array"], strict=True)
    assert len(risks) > 2
    assert [(x, x - below, x + above) for x, below, above in drawn] == [
        pytest.approx(risk, abs=1e-6) for risk in risks
    ]


def test_a_standardization_is_chosen_by_name_and_belongs_to_no_population(demo_warehouse, tmp_path):
    def contents(**narrowing):
        data = embedded_data(
            tempo_sql.report(tmp_path / "r.html", warehouse=demo_warehouse, **narrowing)
        )
        return len(data["series"]), len(data["analyses"])

    assert contents(population="MIXED") == (1, 0)
    assert contents(source="simulated_survey") == (0, 1)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Of three analyses of cells, each with one factor."""
    folder, analyses = tmp_path_factory.mktemp("cells"), {}

    def add(name, factor, baseline, cells):
        file = folder / f"{name}.csv"
        file.write_text("\n".join([f"year,age,{factor},births,exposure", *cells]), "utf-8")
        analyses[name] = {"path": file, "factors": [factor], "baseline": {factor: baseline}}

    cells = [
        f"{year},{age},{group},{births},1000"
        for year in (2000, 2001)
        for age in range(15, 50)
        for group, births in (("early", 80 if age < 30 else 20), ("late", 20 if age < 30 else 80))
    ]
    add("profiles", "kind", "early", cells)
    # Mothers have twice the rate. In 2001 they are gone, or else all rates are a fifth lower.
    for name, women, level in (("mix", 0, 1), ("rates", 1000, 0.8)):
        cells = [
            f"{year},{age},{parity},{rate * factor * exposure:.0f},{exposure}"
            for year, factor, mothers in ((2000, 1, 1000), (2001, level, women))
            for age in range(15, 50)
            for parity, rate, exposure in ((0, 0.05, 1000), (1, 0.1, mothers))
            if exposure
        ]
        add(name, "parity", "0", cells)
    assert not analysed(folder, analyses).failures
    return tempo_sql.report(warehouse=folder)


def test_a_model_that_does_not_fit_the_ages_is_shown_beside_the_groups_own_rate(reader, report):
    reader.open(report).locator("#standardizations a", has_text="profiles").click()
    reader.arrive_at("profiles")
    assert "One relative risk does not fit all ages for kind" in reader.text("#summary")
    assert "own rate was 1.60" in reader.text("#summary")
    own = reader.lines("standardized-tfr")["tfr_baseline_observed"]
    assert own == pytest.approx({2000: 1.6, 2001: 1.6})


def test_the_result_is_stated_and_its_terms_explained(reader, report):
    for name, crude, standardized, mix in (
        ("mix", "fell by 33 %", "hardly changed", "lowered it by 33 points"),
        ("rates", "fell by 20 %", "fell by 20 %", "made little difference"),
    ):
        page = reader.open(report, f"#/standardization/{name}")
        assert reader.text("#summary .lead") == (
            f"From 2000 to 2001 the fertility rate {crude}. Among women of the same kind it "
            f"{standardized}, so the changing mix of women {mix}."
        )
    terms = page.locator("#terms dt").all_text_contents()
    assert terms == ["Crude", "Standardized", "Baseline", "Parity"]
    assert "the standardized index" in reader.text("#summary")
    assert "an index if standardized" in reader.text("#standardized-tfr figcaption")


def test_a_warehouse_of_one_standardization_with_awkward_names(reader, tmp_path):
    name, level = "</script> 'Ελλάς'", "<b>東京"
    # Every cell of the second group has twice the rate of the first.
    cells = [
        f"{year},{age},{group},{births},1000"
        for year in (2000, 2001)
        for age in range(15, 50)
        for group, births in (("plain", 40), (level, 80))
    ]
    file = tmp_path / "cells.csv"
    file.write_text("\n".join(["year,age,region,births,exposure", *cells]), "utf-8")
    tempo_sql.standardize(file, name=name, factors=["region"], baseline={"region": "plain"})
    report = tempo_sql.report(tmp_path / "report.html")
    assert str(tmp_path) not in str(embedded_data(report))

    reader.open(report).get_by_role("link", name=name).click()
    reader.arrive_at(name)
    assert "was 2.10 children per woman, and the standardized rate 1.40" in reader.text("#summary")
    assert level in reader.labels("relative-risks")
    saved = {
        row["level"]: float(row["relative_risk"]) for row in reader.saved_rows("relative-risks")
    }
    assert saved == pytest.approx({"plain": 1, level: 2})
