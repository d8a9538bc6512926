import csv
import random

import pyarrow.parquet
import pytest

import tempo_sql
from tests.helpers import loaded_together, triangular, write_hfd, write_sources
from tests.outputs.report import places

AWKWARD = "</script><img src=x onerror=alert(1)> \"Ελλάς\" '日本' <b>&amp; %{x} $y #1/2?"
FORMULA = "=1+1"


@pytest.fixture(scope="session")
def demo_report(demo_warehouse, tmp_path_factory):
    return tempo_sql.report(
        tmp_path_factory.mktemp("report") / "demo.html", warehouse=demo_warehouse
    )


@pytest.fixture(scope="session")
def odd_warehouse(tmp_path_factory):
    """Series with a gap, of one year, without rates, flagged, small, and awkwardly named."""
    files, folder = tmp_path_factory.mktemp("private-folder"), tmp_path_factory.mktemp("odd")
    years = [*range(1990, 1998), *range(2001, 2013)]
    write_hfd(files / "hfd" / "SWEasfrRR.txt", years=years)
    write_hfd(files / "hfd" / "NORasfrRR.txt", name="Norway", years=[2020])
    write_hfd(files / "hfd" / "FINexposRR.txt", lambda *_: 1000, name="Finland", kind="exposure")

    with (files / "office.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["country", "year", "age", "fertility rate", "OBS_FLAG"])
        for year in range(2015, 2021):
            for name in (AWKWARD, FORMULA):
                flag = "p" if year == 2020 else ""
                table.writerows(
                    [name, year, age, triangular(year, age), flag] for age in range(15, 50)
                )
            for age in range(15, 50, 5):
                rate = sum(triangular(year, age + n) for n in range(5)) / 5
                table.writerow(["Grouped", year, f"{age}-{age + 4}", round(rate, 6), ""])
    paths = {"hfd": files / "hfd", "office": files / "office.csv", "town": _town(files / "town")}
    return loaded_together(folder, {source: [path] for source, path in paths.items()})


def _town(folder):
    """A town of 400 births a year and six months more, a hamlet of 80, and a village of months alone."""
    chance = random.Random(1)

    def drawn(rate, women):
        return sum(chance.random() < rate for _ in range(women))

    births = {
        (year, age): drawn(triangular(year, age), 200)
        for year in range(2009, 2021)
        for age in range(15, 50)
    }
    by_age = [f"Town,{year},{age},{count},200" for (year, age), count in births.items()]
    by_order = [
        f"Hamlet,{year},{age},{order},{drawn(triangular(year, age) / 2, 40)},40"
        for year, age in births
        for order in ("1", "2+")
    ]
    by_month = [
        f"{name},{2019 + month // 12},{month % 12 + 1},{count}"
        for name, count in (("Town", 33), ("Village", 10))
        for month in range(30)
    ]
    folder.mkdir()
    (folder / "ages.csv").write_text("\n".join(["region,year,age,births,exposure", *by_age]))
    (folder / "orders.csv").write_text(
        "\n".join(["population,year,age,birth_order,births,exposure", *by_order])
    )
    (folder / "months.csv").write_text("\n".join(["population,year,month,births", *by_month]))
    return folder


@pytest.fixture(scope="session")
def odd_report(odd_warehouse, tmp_path_factory):
    return tempo_sql.report(tmp_path_factory.mktemp("report") / "odd.html", warehouse=odd_warehouse)


@pytest.fixture(scope="session")
def places_warehouse(tmp_path_factory):
    """Countries from two sources, a country with districts, and towns of which two are held back."""
    folder = tmp_path_factory.mktemp("places")

    def saved(name, table):
        pyarrow.parquet.write_table(table, folder / f"{name}.parquet")
        return f"{name}.parquet"

    towns = places.delivery(folder / "towns.csv", {"Upton": 1, "Downton": 1, "Overton": 1})
    sources = {
        "older": [saved("older", places.older_source()), saved("months", places.months())],
        "newer": [saved("newer", places.newer_source())],
        "towns": [towns],
        "districts": [{"path": saved("districts", places.districts()), "parent": "Land"}],
    }
    write_sources(folder, sources)
    with (folder / "tempo.toml").open("a", encoding="utf-8") as file:
        file.write(places.SCENARIO)
    assert tempo_sql.refresh(warehouse=folder).outcome == "done"
    places.delivery(towns, {"Upton": 3, "Downton": 1, "Overton": 1, "Newton": 3})
    tempo_sql.refresh(warehouse=folder)
    return folder


@pytest.fixture(scope="session")
def places_report(places_warehouse):
    return tempo_sql.report(warehouse=places_warehouse)


# Not for the session, as Playwright keeps an event loop running that other tests should not meet.
@pytest.fixture(scope="package")
def shared_reader():
    from scripts.browser import chromium, find_chromium
    from tests.outputs.report.reader import Reader

    if find_chromium() is None:
        pytest.skip("needs chromium on PATH")
    with chromium() as browser, browser.new_context(offline=True) as context:
        yield Reader(context)


@pytest.fixture
def reader(shared_reader):
    """Fails its test if the page wrote to the console, threw an error or made any request."""
    shared_reader.problems.clear()
    yield shared_reader
    assert shared_reader.problems == []
