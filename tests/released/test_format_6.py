"""A warehouse made in format 6, with its recipes, frames and models, opened by this version."""

import shutil
import tomllib
from datetime import date
from pathlib import Path

import pytest

import tempo_sql
from tempo_sql.errors import InputError
from tempo_sql.files.text import decode
from tempo_sql.readers.tables import propose as proposer
from tests.helpers import CHECKOUT, one, rows, run, write_hfd, write_models, write_sources
from tests.released.releases import checked_out, close_to, python

FAULTS = CHECKOUT / "tests" / "faults"
THIS_YEAR = date.today().year
REGIONS = ("Köln", "Münster", "Gießen")  # saved by DOS, the two versions take them for other pages
FIGURES = f"""select source, population, year, indicator, value from indicators
    where indicator in ('tfr', 'mac', 'tfr_bf', 'tfr_bf_all_orders') and year < {THIS_YEAR}
        and (indicator = 'tfr' or source <> 'grouped') order by all"""
FACTS = f"select * exclude (file_id, line) from lexis_fact where year < {THIS_YEAR} order by all"
KEPT = [
    FACTS,
    "select * exclude (file_id, line) from monthly_fact order by all",
    "from last_years order by all",
]

MAKE = """import functools, os, pathlib, sys, pandas, tempo_sql
folder, faults, this_year = pathlib.Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
os.chdir(folder)
load = functools.partial(tempo_sql.load, warehouse=folder)
load("2020.txt")
load("2021.txt")
load("rates.csv", source="edited", population="XX")
(recipe,) = (folder / "recipes").iterdir()
recipe.write_text(recipe.read_text().replace("per = 1 ", "per = 1.025 "))
load(f"{faults}/tables/bare_matrix.dat", source="by_recipe", population="XX",
    recipe=f"{faults}/recipes/bare_matrix.toml")
load([f"{faults}/tables/five_year_births.csv", f"{faults}/tables/five_year_women.csv"], source="grouped")
table = pandas.read_csv(f"{faults}/scripted/by_hand/good.csv")
load(table, source="frames")
load(table[table.year == 2023].assign(births=lambda t: t.births + 9), source="frames")
months = pandas.DataFrame({"population": "A", "year": 2023, "month": range(1, 13), "births": 6700})
load(months, source="frames")
running = table[table.year == 2023].assign(year=this_year, births=lambda t: t.births // 9)
pandas.concat([table, running]).to_csv("register.csv", index=False)
load(sql="from 'register.csv'", source="register", absent="zero")
tempo_sql.refresh(warehouse=folder)
"""

MAKE_BY_RECIPES = """import functools, os, pathlib, sys, tempo_sql
os.chdir(folder := pathlib.Path(sys.argv[1]))
load = functools.partial(tempo_sql.load, warehouse=folder)
for source in ("proposed", "edited", "refused"):
    load(f"{source}.csv", source=source, population="XX")
(recipe,) = folder.glob("recipes/edited-*")
load("proposed.csv", source="given", population="XX", recipe=recipe.rename("given.toml"))
load("edited.csv", source="edited", population="XX")
recipe.write_text(recipe.read_text() + "# Checked.\\n")
load("people.csv", source="proposed", population="XX")
load("dos.csv", source="dos")
load("western.csv", source="western")
load("sdmx_status.csv", source="sdmx", per=1000)
tempo_sql.refresh(warehouse=folder)
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return checked_out("ac95a0f", tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def made(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    for year in (2020, 2021):
        write_hfd(folder / f"{year}.txt", date=f"01/06/{year}")
    shutil.copy(FAULTS / "deliveries" / "full.csv", folder / "rates.csv")
    last_years = f"select source, max(year) as year from period_indicators where year < {THIS_YEAR}"
    write_models(folder, {"last_years": f"-- Ours.\n{last_years} group by source"})
    python(release, "-c", MAKE, folder, FAULTS, THIS_YEAR)
    return folder


@pytest.fixture(scope="module")
def upgraded(made, tmp_path_factory):
    folder = shutil.copytree(made, tmp_path_factory.mktemp("upgraded") / "elsewhere")
    return folder, tempo_sql.refresh(warehouse=folder)


def test_a_refresh_keeps_every_fact_figure_run_and_file(made, upgraded):
    folder, result = upgraded
    assert (result.outcome, result.failures) == ("done", {})
    last_run = one("select max(run_id) from refresh_runs", made)
    for query in (*KEPT, f"from revisions where run_id <= {last_run} order by all"):
        assert rows(query, folder) == rows(query, made) != []
    assert rows(FIGURES, folder) == close_to(rows(FIGURES, made), 1e-9) != []
    own = [*made.glob("recipes/edited-*"), *made.glob("recipes/by_recipe-*")]
    for file in [made / "tempo.toml", *own, *made.glob("frames/*")]:
        assert (folder / file.relative_to(made)).read_bytes() == file.read_bytes()
    assert tempo_sql.refresh(warehouse=folder).outcome == "unchanged"
    assert run("status", "--check", "--warehouse", folder).exit_code == 0


def test_it_gains_the_facts_that_had_lost_and_loses_its_running_year(made, upgraded):
    lost = "select distinct source from store.set_aside_facts order by all"
    assert rows(lost, upgraded[0]) == [("frames",), ("hfd",)]
    last = "select max(year) from period_indicators where source = 'register'"
    assert (one(last, made), one(last, upgraded[0])) == (THIS_YEAR, 2023)


def test_a_file_that_is_now_read_otherwise_is_held_to_the_audits(made, warehouse):
    shutil.copytree(made, warehouse)
    sources = tomllib.loads((warehouse / "tempo.toml").read_text())["sources"]
    write_sources(warehouse, {name: sources[name] for name in ("edited", "hfd")})
    (recipe,) = warehouse.glob("recipes/edited-*")
    recipe.write_text(recipe.read_text().replace("per = 1.025", "per = 2"))
    assert "revised beyond reason" in tempo_sql.refresh().failures["edited"]
    assert rows(FIGURES) == close_to(rows(FIGURES, made), 1e-9)


@pytest.fixture(scope="module")
def by_recipes(release, tmp_path_factory):
    """A warehouse of offices' tables, before and after its first refresh."""
    before = tmp_path_factory.mktemp("recipes")
    births = "Live births\nAge of mother,Sex of child,2020 Year,2021 Year\n" + "".join(
        f"{age},{sex},{count},{count + 1}\n"
        for age in range(15, 50)
        for sex, more in (("Boys", 3), ("Girls", 0))
        for count in [more + round(500 * 2 ** -((age - 30) ** 2 / 40))]
    )
    for name in ("proposed", "edited", "refused"):
        (before / f"{name}.csv").write_text(births)
    people = "".join(f"{age},{y},10100,10000\n" for y in (2020, 2021) for age in range(100))
    (before / "people.csv").write_text(f"Mid-year population\nAge,Year,Men,Women\n{people}")
    regions = "".join(f"{it},{age},{age}\n" for it in REGIONS for age in range(20, 23))
    (before / "dos.csv").write_text(f"Births\nRegion,Age,2020\n{regions}", "cp850")
    rates = "".join(f"{it},2020,{age},0.05\n" for it in ("Forlì", "Syd") for age in range(15, 50))
    (before / "western.csv").write_text(f"population,year,age,rate\n{rates}", "cp1252")
    shutil.copy(FAULTS / "formats" / "sdmx_status.csv", before)
    python(release, "-c", MAKE_BY_RECIPES, before)
    after = shutil.copytree(before, tmp_path_factory.mktemp("refreshed") / "elsewhere")

    def stricter(document, options, propose=proposer.propose):
        if document.name.endswith("refused.csv"):
            raise InputError(document.name, "leaves a choice open", "Make it")
        return propose(document, options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proposer, "propose", stricter)
        return before, after, tempo_sql.refresh(warehouse=after).failures


def test_only_untouched_proposals_are_made_again(by_recipes):
    before, after, failures = by_recipes
    assert failures == {}
    flagged = (
        "select distinct source from lexis_fact where flags = 'estimated' and population = 'XX'"
    )
    users = {("edited",), ("given",), ("refused",)}
    assert set(rows(flagged, before)) == {*users, ("proposed",)}
    assert set(rows(flagged, after)) == users
    for (source,) in users:
        (file,) = before.glob(f"recipes/{source}-*")
        assert (after / "recipes" / file.name).read_bytes() == file.read_bytes()


def test_a_proposal_made_again_keeps_its_code_page(by_recipes):
    names = "select distinct population from lexis_fact where source = 'dos' order by all"
    assert rows(names, by_recipes[0]) == rows(names, by_recipes[1]) != []


def test_a_plain_file_keeps_its_names_though_another_code_page_is_detected(by_recipes):
    before, after, _ = by_recipes
    assert "Forlì" not in decode("", (before / "western.csv").read_bytes()).text
    names = "select population from populations where source = 'western' order by all"
    assert rows(names, after) == [("Forlì",), ("Syd",)]


def test_a_forecast_is_no_longer_the_latest_year(by_recipes):
    before, after, _ = by_recipes
    years = """select max(year), count(*) filter (year = 2020 and flags like '%estimated%')
        from period_indicators where source = 'sdmx'"""
    assert rows(years, before) == [(2023, 0)]
    assert rows(f"{years} and not is_projected", after) == [(2022, 1)]
    assert tempo_sql.refresh(warehouse=after).outcome == "unchanged"


def test_a_source_gains_girls_and_all_people_and_no_figure_moves(by_recipes):
    before, after, _ = by_recipes
    gained = """select measure, sum(value) filter (age = 30) from lexis_fact
        where source = 'proposed' and year = 2020 and measure in ('female_births', 'total_population')
        group by all order by all"""
    assert rows(gained, before) == []
    assert rows(gained, after) == [("female_births", 500), ("total_population", 20100)]
    figures = "select year, tfr, mac from period_indicators where source = 'proposed' order by all"
    assert rows(figures, after) == close_to(rows(figures, before), 1e-9) != []


def test_every_public_name_is_still_there(release, made, upgraded):
    script = Path(__file__).with_name("surface.py")
    released = set(python(release, script, made).splitlines())
    assert {"name load", "flag load --per", "column period_indicators year INTEGER3"} <= released
    assert released - set(python(CHECKOUT, script, upgraded[0]).splitlines()) == set()
