"""The audits' figures in docs/evidence.md: python -m benchmarks.audits [WAREHOUSE]

With --fit it writes solvers/parameters/short_year.json anew, from HFD's rates.

Real series are loaded once. Every delivery is then a source of its own in `stored_cells` and
`delivered_cells`, so the audits judge thousands of them in one pass.
"""

import itertools
import json
import sys
import tempfile
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

import tempo_sql
from benchmarks.processes import DATA, HFD, HFD_RATES
from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.models.plan import current_plan
from tempo_sql.solvers import parameters
from tempo_sql.store import audits, verdicts
from tempo_sql.store.warehouse import Warehouse

SOURCES = {
    "hfd_2014": [HFD / "all-2014" / "asfrRR.txt"],
    "hfd_2025": [HFD_RATES],
    "hfd_counts": [HFD / "all-2014" / "birthsRR.txt", HFD / "all-2014" / "exposRR.txt"],
    # Apart, since the exposures in one would replace those of the others. Judged as hfd_orders.
    **{f"hfd_orders {n}": [HFD / n] for n in ("sweden-2023", "usa-2021", "east-germany-2019")},
    "eurostat": [DATA / "national" / "eurostat" / "estat_demo_frate.tsv"],
}
MONTHLY = {f"stff_{year}": [DATA / "monthly" / f"stff_{year}.csv"] for year in (2021, 2025)}
FITTED = parameters.FOLDER / "short_year.json"
AUDITS = resources.SQL / "audits"
YEARS_KEPT = 10  # all that the audits look back on

# Each spoils the last year of a delivery.
SPOILT = {
    "zeros": "select * replace (0 as value) from last",
    "doubled": "select * replace (2 * value as value) from last",
    "nine months": "select * replace (0.75 * value as value) from last",
    "eleven months": "select * replace (11 / 12 * value as value) from last",
    "cut at 33": "select * replace (false as is_whole) from last where age <= 33",
    "zeros from 36": "select * replace (if(age >= 36, 0, value) as value) from last",
    "age 30 zero": "select * replace (if(age = 30, 0, value) as value) from last",
    "a year older": "select * replace (age + 1 as age) from last",
    "copied": "select * replace (year + 1 as year) from whole where year = delivery - 1",
    "swapped with another population": """
        with turns as (
            select *, dense_rank() over (partition by source order by population) - 1 as turn from last
        )
        select * exclude (turn, other) replace (other as population)
        from turns
        inner join (select distinct source, xor(turn, 1) as turn, population as other from turns)
            using (source, turn)""",
}


def alarms(connection: Connection, stored: str, delivered: str, of: str = "cells") -> None:
    """Leave the table `alarms`: the audits that each series of each delivery fails."""
    for side, rows in {"stored": stored, "delivered": delivered}.items():
        for table in audits.BOTH_SIDES:
            chosen = f"select columns(lambda name: name <> 'delivery') from ({rows})"
            query = chosen if table == of else f"from {table} limit 0"
            connection.execute(f"create or replace temp table {side}_{table} as {query}")
    scatter = next(m.sql for m in current_plan().models if m.name == "standard_errors.scatter")
    connection.execute(
        f"""create or replace temp table stored_levels as
        select source, population, year, sum(value) as tfr from stored_cells where kind = 'TFR' group by all;
        create or replace temp table stored_scatter as
        with age_specific_rates as (
            select *, value as rate, value * women as births, is_whole as is_year_complete,
                false as is_projected, 1 as year_span
            from stored_cells where kind = 'TFR'
        )
        from ({scatter})"""
    )
    audits.compare(connection)
    connection.execute(
        "create or replace temp table alarms (source text, population text, message text, audit text)"
    )
    for file in (AUDITS / "changes").glob("*.sql"):
        connection.execute(
            f"insert into alarms select *, '{file.stem}' from ({audits.query(file)})"
        )


def deliveries(connection: Connection, source: str, since: int) -> None:
    """Leave `whole`: for each year, the series that have it and an earlier one, up to that year."""
    connection.execute(
        f"""create or replace temp table whole as
        with years as (
            select population, year as delivery from cells
            where source = '{source}' and kind = 'TFR'
            group by population, year
            qualify year > min(year) over (partition by population) and year >= {since}
        )
        select cells.* replace (delivery::text as source), delivery
        from cells inner join years using (population)
        where cells.source = '{source}' and kind <> 'completed fertility'
            and year between delivery - {YEARS_KEPT} and delivery;
        create or replace temp view last as from whole where year = delivery"""
    )


def counts(connection: Connection, since: int = 0) -> tuple[int, int, int]:
    """The series that raised an alarm; those held back, alone or with their delivery; and all."""
    query = """select source, list(distinct population) from delivered_cells
        where year::text = source and year >= ? group by source"""
    delivered = dict(connection.execute(query, [since]).fetchall())
    sizes = {source: len(populations) for source, populations in delivered.items()}
    found: dict[str, list[audits.Offence]] = {source: [] for source in sizes}
    for source, population, message, audit in connection.execute("from alarms").fetchall():
        found.get(source, []).append(audits.Offence(source, population, audit, message, True))
    alone = {
        source: len({o.population for o in own} & set(delivered[source]))
        for source, own in found.items()
    }
    held = sum(
        sizes[source]
        if own and verdicts.is_of_whole_delivery(own, sizes[source])
        else alone[source]
        for source, own in found.items()
    )
    return sum(alone.values()), held, sum(sizes.values())


def show_alarms(connection: Connection, where: str = "true") -> None:
    for (message,) in connection.execute(f"select message from alarms where {where}").fetchall():
        print(f"    {message}")


def releases(connection: Connection, old: str, new: str) -> None:
    shared = f"""select * replace ('hfd' as source) from cells where source = '{{}}' and population in (
        select population from cells where source = '{old}' and kind = 'TFR'
        intersect select population from cells where source = '{new}' and kind = 'TFR')"""
    alarms(connection, shared.format(old), shared.format(new))
    ((revised, added, series),) = connection.execute(
        """select count(*) filter (not is_new), count(*) filter (is_new), count(distinct population)
        from pairs where kind = 'TFR'"""
    ).fetchall()
    print(f"\n## {old}, then {new}: {series} series, {revised:,} years revised and {added:,} new")
    show_alarms(connection)


def yearly(connection: Connection, source: str) -> None:
    deliveries(connection, source, 1950)
    alarms(connection, "from whole where year < delivery", "from whole")
    print(f"\n## {source}, a year at a time")
    for since in (1950, 1980, 2000):
        failed, held, series = counts(connection, since)
        print(
            f"since {since}: of {series:,}, {failed / series:.1%} fail and {held / series:.1%} are held"
        )
    show_alarms(connection, "source >= '2000' and audit <> 'short_year'")


def history(connection: Connection, source: str) -> None:
    """All earlier years are added to a warehouse that began with the last ten."""
    whole = f"from cells where source = '{source}' and kind <> 'completed fertility'"
    latest = f"{whole} qualify year > max(year) over (partition by population) - {YEARS_KEPT}"
    alarms(connection, latest, whole)
    added = scalar(connection, "select count(*) from pairs where kind = 'TFR'")
    print(f"\n## {source}, {added:,} earlier years at once")
    show_alarms(connection)


def spoilt(connection: Connection, source: str, since: int, names: Iterable[str] = SPOILT) -> None:
    deliveries(connection, source, since)
    print(f"\n## {source} since {since}, spoilt: caught in a new year | in a stored one")
    for name in names:
        last, shares = SPOILT[name], []
        for stored in ("from whole where year < delivery", "from whole"):
            alarms(connection, stored, f"from whole where year < delivery union all from ({last})")
            failed, _, series = counts(connection)
            shares.append(f"{failed / series:.1%}")
        print(f"{name}: {' | '.join(shares)} of {series}")


def small_areas(
    connection: Connection, years: int, has_counts: bool, share: float = 1, trials: int = 20
) -> int:
    """How many deliveries of a new year for 3,000 areas hold anything back.

    The areas have from 20 to 5,000 births a year and differ by chance alone. `share` of the new year's
    births are delivered.
    """
    ages = np.arange(15, 50)
    bell = np.exp(-(((ages - 30) / 5.5) ** 2) / 2)
    random, stopped = np.random.default_rng(years), 0
    for _ in range(trials):
        births = np.exp(random.uniform(np.log(20), np.log(5000), 3000))
        expected = births[:, None, None] * np.r_[np.ones(years), share][:, None] * bell / bell.sum()
        area, year, age = (index.ravel() for index in np.indices(expected.shape))
        columns = {"area": area, "year": 2000 + year, "age": ages[age], "women": births[area] / 1.6}
        connection.register(
            "drawn", pa.table(columns | {"births": random.poisson(expected).ravel()})
        )
        cells = f"""select 'areas' as source, area::text as population, kind, year, age,
            births / if(kind = 'TFR', drawn.women, 1) as value, true as is_whole,
            if({has_counts} and kind = 'TFR', drawn.women, null) as women
            from drawn, (values ('TFR'), ('births')) as kinds (kind) where kind = 'TFR' or {has_counts}"""
        alarms(connection, f"from ({cells}) where year < {2000 + years}", cells)
        stopped += scalar(connection, "select count(*) > 0 from alarms")
    return stopped


def many_areas(connection: Connection) -> None:
    print(
        "\n## Deliveries of 3,000 areas that hold anything back: of 20 sound | of 3 of eleven months"
    )
    for years, has_counts in itertools.product((2, 10), (True, False)):
        sound = small_areas(connection, years, has_counts)
        cut = small_areas(connection, years, has_counts, 11 / 12, trials=3)
        print(
            f"{years} years of {'counts' if has_counts else 'rates'}: {sound} | {cut}", flush=True
        )


def fit(connection: Connection) -> dict[str, float]:
    """The momentum by median regression, and the width by regression of the 80th percentile."""
    from statsmodels.regression.quantile_regression import QuantReg

    step, trend, usual = (
        connection.sql(
            """with steps as (
            select population, year, ln(tfr / lag(tfr) over years) as step
            from period_indicators where source = 'hfd_2025'
            window years as (partition by population order by year)
        )
        select step, 0.75 * lag(step) over years + 0.25 * lag(step, 2) over years as trend,
            sqrt(avg(step * step) over (years rows between 9 preceding and 1 preceding)) as usual
        from steps
        window years as (partition by population order by year)
        qualify trend + step is not null and year >= 1960"""
        )
        .fetchnumpy()
        .values()
    )
    (momentum,) = QuantReg(step, trend).fit(0.5).params
    restlessness = np.c_[np.ones(len(step)), np.log(np.maximum(usual, 0.01) / 0.03)]
    level, power = (
        QuantReg(np.log(abs(step - momentum * trend) + 1e-9), restlessness).fit(0.8).params
    )
    found = {"MOMENTUM": momentum, "WIDTH": np.exp(level), "WIDTH_POWER": power}
    return {f"SHORT_YEAR_{name}": round(float(value), 4) for name, value in found.items()}


def monthly(connection: Connection) -> None:
    release = "select * replace ('stff' as source) from months where source = 'stff_{}'"
    alarms(connection, release.format(2021), release.format(2025), "months")
    print("\n## STFF of 2021, then of 2025")
    show_alarms(connection)
    connection.execute(
        """create or replace temp table whole as
        select months.* replace (delivery::text as source), delivery
        from months
        inner join (select source, population, month_number as delivery from months)
            using (source, population)
        where source = 'stff_2025' and month_number between delivery - 24 and delivery"""
    )
    alarms(connection, "from whole where month_number < delivery", "from whole", "months")
    ((failed, months),) = connection.execute(
        "select (select count(*) from alarms), count(*) from paired_months"
    ).fetchall()
    print(f"\n## STFF of 2025, a month at a time: {failed} alarms in {months:,} new months")
    show_alarms(connection)


def opened(folder: str) -> Connection:
    """The real series, with the tables that the audits compare."""
    for source, paths in (SOURCES | MONTHLY).items():
        tempo_sql.load(paths, source=source, warehouse=folder)
    connection = Warehouse.at(folder).read()
    connection.execute("create temp table changed_series as from populations")
    for table in audits.BOTH_SIDES:
        rows = audits.query(AUDITS / "comparison" / f"{table}.sql")
        connection.execute(
            f"""create temp table {table} as
            select * replace (split_part(source, ' ', 1) as source) from ({rows})"""
        )
    return connection


def main(folder: str, is_fit: bool) -> None:
    with opened(folder) as connection:
        if is_fit:
            FITTED.write_text(json.dumps(fit(connection), indent=2) + "\n", "utf-8")
            return
        releases(connection, "hfd_2014", "hfd_2025")
        releases(connection, "hfd_counts", "hfd_orders")
        for source in ("hfd_2025", "hfd_counts", "hfd_orders", "eurostat"):
            yearly(connection, source)
            history(connection, source)
        spoilt(connection, "eurostat", 2014)
        spoilt(connection, "hfd_2025", 1980, ["eleven months"])
        many_areas(connection)
        monthly(connection)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folders = [word for word in sys.argv[1:] if word != "--fit"]
        main(folders[0] if folders else scratch, "--fit" in sys.argv)
