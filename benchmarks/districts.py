"""A CSV of districts by age and birth order for 30 years: python -m benchmarks.districts FILE COUNT"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tempo_sql.simulation.districts import District, simulate_districts

ORDERS = ["1", "2", "3", "4", "5+"]


def by_order(count: int, seed: int = 1) -> pa.Table:
    """Return a plain table of 5,250 rows a district. A district has some 1,000 women of each age."""
    random = np.random.default_rng(seed)
    districts = {
        f"D{number}": District(
            women=random.lognormal(7, 0.7),
            level=random.lognormal(0, 0.1),
            timing=random.normal(0, 0.03),
            growth=random.normal(0, 0.005),
        )
        for number in range(count)
    }
    cells = simulate_districts(districts, range(1995, 2025), seed)
    cells = cells.filter((pc.field("age") >= 15) & (pc.field("age") < 50))
    # Each further order is the likelier, the older the mother.
    odds = ((cells["age"].to_numpy()[:, None] - 13) / 38) ** np.arange(len(ORDERS))
    births = random.multinomial(cells["births"].to_numpy(), odds / odds.sum(axis=1, keepdims=True))
    rows = cells.take(np.repeat(np.arange(len(cells)), len(ORDERS)))
    columns = {name: rows[name] for name in ("population", "year", "age")}
    columns |= {"birth_order": np.tile(ORDERS, len(cells)), "births": births.ravel()}
    return pa.table(columns | {"exposure": rows["exposure"]})


if __name__ == "__main__":
    pyarrow.csv.write_csv(by_order(int(sys.argv[2])), Path(sys.argv[1]))
