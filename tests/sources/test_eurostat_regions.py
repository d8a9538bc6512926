"""A country's regions from Eurostat, whose tables hold those of all countries at all levels."""

import pytest

import tempo_sql
from tempo_sql.errors import InputError
from tempo_sql.sources.services import eurostat
from tests.helpers import rows
from tests.sources.servers import dataset

GROUPS = [f"Y{age}-{age + 4}" for age in range(15, 50, 5)]
BIRTHS = {"EL301": 400, "EL302": 600, "EL411": 200, "LU000": 300}  # in each group
WOMEN = 10_000
NAMES = {
    "EU27_2020": "European Union",
    "EL": "Greece",
    "EL1": "Voreia Ellada (NUTS 2010)",
    "EL3": "Attiki",
    "EL30": "Attiki",
    "EL301": "Voreios Tomeas Athinon",
    "EL302": "Dytikos Tomeas Athinon",
    "EL4": "Nisia Aigaiou, Kriti",
    "EL41": "Voreio Aigaio",
    "EL411": "Lesvos, Limnos",
    "ELX": "Not regionalised/Unknown NUTS 1",
    **dict.fromkeys(["LU", "LU0", "LU00", "LU000"], "Luxembourg"),
}


def cell(name, age, geo):
    within = [code for code in BIRTHS if code.startswith(geo)] or ["EL301"]
    if name == "demo_r_pjangrp3":
        return WOMEN * len(within) * (15 if age == "TOTAL" else 1)
    return sum(map(BIRTHS.get, within)) * {"TOTAL": 7, **dict.fromkeys(GROUPS, 1)}.get(age, 0)


def answer(request):
    name = request.path.rpartition("/")[2]
    geo = [part[4:] for part in request.target.split("&") if part.startswith("geo=")] or list(NAMES)
    shape = {"freq": ["A"], "unit": ["NR"]}
    if name == "demo_r_pjangrp3":
        title, shape["sex"] = "Population on 1 January by age group, sex and NUTS 3 region", ["F"]
        ages = ["TOTAL", "Y10-14", *GROUPS, "Y50-54", "Y_GE85", "Y85-89", "Y_GE90"]
    else:
        title = "Live births by age group of the mothers and NUTS 3 region"
        ages = ["TOTAL", "Y10-14", *GROUPS, "Y_GE50", "UNK"]
    shape |= {"age": [request.query["age"]] if "age" in request.query else ages, "geo": geo}
    shape["time"] = ["2020", "2021", "2022"]
    reply = dataset(title, lambda *key: cell(name, *key[-3:-1]), shape)
    reply["dimension"]["geo"]["category"]["label"] = {code: NAMES[code] for code in geo}
    return 200, reply | {"source": "ESTAT"}, {}


@pytest.fixture(autouse=True)
def server(serve, monkeypatch):
    monkeypatch.setenv("TEMPO_SQL_EUROSTAT_URL", serve(answer).url)
    monkeypatch.setattr(eurostat, "_REGIONS_AT_ONCE", 4)


def test_regions_come_with_their_parents():
    tempo_sql.load("eurostat:GR", select={"nuts": 3})
    tempo_sql.load("eurostat:LU0")
    tfrs = dict(rows("select population, tfr from period_indicators where year = 2021"))
    assert tfrs == pytest.approx(
        {"EL": 1.4, "EL3": 1.75, "EL30": 1.75, "EL301": 1.4, "EL302": 2.1}
        | dict.fromkeys(["EL4", "EL41", "EL411"], 0.7)
        | dict.fromkeys(["LU0", "LU00", "LU000"], 1.05)
    )
    parents = dict(rows("select population, parent from population_parts"))
    assert parents == {code: code[:-1] for code in tfrs if code not in ("EL", "LU0")}
    assert tempo_sql.refresh().outcome == "unchanged"


def test_a_level_ends_the_descent(download):
    assert b'"index":{"EL3":0,"EL4":1}' in download("eurostat:EL", select={"nuts": "1"})


@pytest.mark.parametrize(
    ("code", "select", "message"),
    [
        ("EL9", {}, "no births by region for this code"),
        ("EL", {"geo": "EL3"}, "Give --select nuts=1, 2 or 3"),
        ("EL30", {"nuts": "1"}, "nothing for --select nuts=1"),
    ],
)
def test_what_names_no_regions(download, code, select, message):
    with pytest.raises(InputError, match=message):
        download(f"eurostat:{code}", select=select)
