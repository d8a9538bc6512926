"""`demo`: simulated populations whose true quantum is known, and a survey whose risks are."""

import dataclasses

import numpy as np
import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.commands.run import Applied, Change, Run, analysis_label
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.standardize import store_analysis
from tempo_sql.commands.upgrade import upgrade
from tempo_sql.config.analysis_options import Analysis, AnalysisOptions
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.config.tempo_toml import read_config
from tempo_sql.database.connection import Connection
from tempo_sql.errors import TempoError
from tempo_sql.progress import Progress, quietly
from tempo_sql.readers.facts import PopulationName, Reading, fact_table
from tempo_sql.readers.plain.reading import read_plain
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.simulation.districts import TRUTHS, District, simulate_districts
from tempo_sql.simulation.populations import Simulation, simulate
from tempo_sql.simulation.shift_model import gamma_baseline, smooth_rise
from tempo_sql.simulation.surveys import BASELINE, RISKS, simulate_survey
from tempo_sql.sources.frames import records_as_file
from tempo_sql.standardization.tabulation import tabulate
from tempo_sql.store import deliveries
from tempo_sql.store.state import StoredAnalysis
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse

SOURCE = "simulated"
ANALYSIS = "simulated_survey"

_NATION = "Nation"
# From 4,000 births a year down to 50. Women move from the land to the capital.
_DISTRICTS = {
    "Capital": District(2000, level=0.82, timing=0.05, growth=0.012),
    "Harbour": District(1500, level=0.95, timing=0.01),
    "Suburbs": District(1000, level=1.1, timing=0.01, growth=0.005),
    "Plains": District(700, level=1.15, timing=-0.03, growth=-0.01),
    "Mines": District(250, level=1.1, timing=-0.05, growth=-0.01, change=(2012, 0.8)),
    "Valley": District(100, level=1.05, timing=-0.02),
    "Island": District(30, level=1.2, timing=-0.03),
}
_QUANTA = """
select population, year, weighted_avg(true_quantum, exposure) as value
from (select unnest([population, parent]) as population, year, true_quantum, exposure from cells)
group by all
"""


def demo(
    *, warehouse: Folder = None, wait: float = DEFAULT_WAIT_SECONDS, progress: Progress = quietly
) -> RunResult:
    """Load simulated populations as source `simulated`, and a survey as `simulated_survey`.

    Three have birth orders, and one is a country with districts. They need no entry in tempo.toml.
    """
    place = Warehouse.at(warehouse)
    with place.locked(wait):
        upgrade(place)
        config = read_config(place.config)
        if SOURCE in config.sources or ANALYSIS in config.analyses:
            taken = (
                f"a source '{SOURCE}'" if SOURCE in config.sources else f"an analysis '{ANALYSIS}'"
            )
            raise TempoError(f"tempo.toml has {taken} of its own. Rename or remove it.")
        changes = [Change(SOURCE, _store), Change(analysis_label(ANALYSIS), _store_survey)]
        return Run(place, config.settings, "demo", progress, is_audited=False).commit(changes)


def _store_survey(draft: Connection) -> Applied:
    survey = simulate_survey(6_000, seed=1)
    options = AnalysisOptions(factors=list(RISKS), baseline=BASELINE, years="1970-2004", hazards=3)
    frames = {name: records_as_file(name, rows) for name, rows in vars(survey).items()}
    tabulation = tabulate(
        Analysis("women", dataclasses.replace(options, spells="spells"), frames), quietly
    )
    tabulation.notes = [
        f"Simulated a survey of {len(survey.women):,} women, with Hoem and Mureşan's risks."
    ]
    return store_analysis(draft, ANALYSIS, StoredAnalysis(None, options.given(), None), tabulation)


def _store(draft: Connection) -> Applied:
    populations = _populations()
    country = _country()
    names = {code: name for code, (name, _) in populations.items()}
    names |= {name: name for name in (_NATION, *_DISTRICTS)}
    reading = Reading(
        description="Simulated from the general shift model",
        facts=[
            *(simulation.facts(code) for code, (_, simulation) in populations.items()),
            *country.facts,
        ],
        parts=country.parts,
        names={code: PopulationName(f"{name} (simulated)") for code, name in names.items()},
        credit="Simulated by tempo_sql; not real data",
    )
    deliveries.put_simulation(draft, SOURCE, "demo", reading)
    note = f"Simulated {len(populations)} populations with birth orders, and {len(_DISTRICTS)} districts."
    return Applied([SOURCE], [note])


def _country() -> Reading:
    """The districts' counts, with their true quantum and the nation's."""
    table = simulate_districts(_DISTRICTS, range(1985, 2025), seed=4)
    table = table.append_column("parent", pa.repeat(_NATION, len(table)))
    reading = read_plain("demo", table.drop_columns(TRUTHS), ReadOptions())
    with scratch_connection() as connection:
        quanta = connection.register("cells", table).execute(_QUANTA).fetchnumpy()
    kinds = {"shape": "square", "year_span": 1, "age_kind": "total", "order_kind": "all"}
    truths = fact_table(len(quanta["year"]), measure="true_quantum", **kinds, **quanta)
    return replace(reading, facts=[*reading.facts, truths])


def _populations() -> dict[str, tuple[str, Simulation]]:
    years, women = range(1940, 2025), 2_000_000
    orders = [
        gamma_baseline(mean=24.5, sd=4.3, share=0.44),
        gamma_baseline(mean=27.5, sd=4.3, share=0.35),
        gamma_baseline(mean=30.0, sd=4.3, share=0.14),
        gamma_baseline(mean=32.5, sd=4.2, share=0.07),
    ]
    return {
        "PERIOD": (
            "Postponement by period",
            simulate(
                years,
                baseline=orders,
                women=women,
                seed=1,
                quantum=2.0,
                period_shift=smooth_rise(1975, 2015, 4),
            ),
        ),
        "COHORT": (
            "Postponement by cohort",
            simulate(
                years,
                baseline=orders,
                women=women,
                seed=2,
                quantum=2.0,
                cohort_shift=smooth_rise(1950, 1985, 4),
            ),
        ),
        "MIXED": (
            "Postponement and decline",
            simulate(
                years,
                baseline=orders,
                women=women,
                seed=3,
                quantum=lambda t: 2.05 - smooth_rise(1965, 2030, 0.4)(t) + 0.05 * np.sin(t / 3),
                period_shift=smooth_rise(2005, 2040, 1.5),
                cohort_shift=smooth_rise(1945, 2010, 4),
            ),
        ),
    }
