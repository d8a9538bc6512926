"""How often the 95 % limits cover the truth, over simulated surveys with the paper's risks."""

from functools import cache

import numpy as np
import pyarrow as pa

from tempo_sql.config.analysis_options import Analysis, AnalysisOptions
from tempo_sql.simulation.surveys import BASELINE, RISKS, falling_tfr, simulate_survey
from tempo_sql.sources.frames import records_as_file
from tempo_sql.standardization.tabulation import tabulate
from tempo_sql.udfs.survey import standardize_rates

OPTIONS = AnalysisOptions(
    factors=list(RISKS), baseline=BASELINE, years="1975-2004", spells="spells"
)
_simulated = cache(simulate_survey)  # once for both kinds of limits


def misses(women: int, seed: int, *, is_weighted: bool) -> dict[str, list[float]]:
    """Each estimate's distance from the truth, in standard errors."""
    survey = _simulated(women, seed)
    rows = survey.women
    if is_weighted:
        rows = rows.append_column(
            "weight", pa.array(np.random.default_rng(seed + 10**6).gamma(3, 1, women))
        )
    frames = {"women": records_as_file("", rows), "spells": records_as_file("", survey.spells)}
    stored = tabulate(Analysis("women", OPTIONS, frames), lambda _: None).tables
    (cells,), (pairs,), parameters = (
        stored["cells"],
        stored["patterns"],
        stored["parameters"][0].to_pylist(),
    )

    levels = [row for row in parameters if row["kind"] == "level"]
    solution = standardize_rates.function(
        *(
            cells[n].to_numpy() * 1.0
            for n in ("year", "age", "age_width", "pattern", "births", "exposure")
        ),
        len(levels),
        np.array([row["parameter"] for row in levels if not row["is_baseline"]], dtype=float),
        *(column.to_numpy() * 1.0 for column in pairs.columns),
    )
    entries = stored["covariances"][0] if is_weighted else pa.table(solution["covariances"])
    found: dict[str, list[float]] = {"relative risks": [], "standardized TFRs": []}
    for entry in entries.to_pylist():
        if (number := entry["parameter"]) == entry["other_parameter"]:
            row = parameters[number]
            is_risk = row["kind"] == "level"
            truth = RISKS[row["factor"]][row["level"]] if is_risk else falling_tfr(row["point"])
            miss = (solution["estimates"]["estimate"][number] - np.log(truth)) / entry[
                "covariance"
            ] ** 0.5
            found["relative risks" if is_risk else "standardized TFRs"].append(miss)
    return found


def coverage(women: int, repeats: int, *, is_weighted: bool) -> dict[str, float]:
    surveys = [misses(women, seed, is_weighted=is_weighted) for seed in range(repeats)]
    return {
        name: float(np.mean(np.abs(np.concatenate([survey[name] for survey in surveys])) < 1.96))
        for name in surveys[0]
    }


if __name__ == "__main__":
    for label, is_weighted in (("Poisson", False), ("weighted, robust", True)):
        for name, share in coverage(6_000, 200, is_weighted=is_weighted).items():
            print(f"200 surveys of 6,000 women, {label}: {name} covered {share:.1%} of the time")
