"""The `[settings]` of tempo.toml. Models read them from the one row of `store.settings`."""

from dataclasses import asdict, dataclass, field
from typing import Annotated, Literal

from msgspec import Meta

from tempo_sql.config.scenarios import BUILT_IN, Scenario, as_sql
from tempo_sql.database.quoting import literal

_SQL_TYPES = {str: "varchar", int: "integer", float: "double"}


@dataclass(frozen=True)
class Settings:
    cohort_shift_estimator: Literal["iterated_mean", "peak_mean", "derivative_median"] = (
        "iterated_mean"
    )
    cohort_shift_min_age: Annotated[int, Meta(ge=10, le=25)] = 15
    cohort_shift_max_age: Annotated[int, Meta(ge=35, le=60)] = 49
    kp_smoothing_years: Annotated[int, Meta(ge=1, le=25)] = 9
    lee_lambda: Annotated[float, Meta(gt=0, le=1, description="above 0 and at most 1")] = 0.18
    stale_after_days: Annotated[int, Meta(ge=0, le=100_000)] = 550
    boys_per_girl: Annotated[float, Meta(ge=0.8, le=1.5)] = 1.05
    download_wait_minutes: Annotated[float, Meta(gt=0, le=1440)] = 15.0
    scenarios: dict[str, Scenario] = field(default_factory=dict)  # a section of their own

    def __post_init__(self) -> None:
        if self.kp_smoothing_years % 2 == 0:
            raise ValueError("kp_smoothing_years must be odd")
        for name in self.scenarios:
            if name in BUILT_IN or not name.strip():
                raise ValueError(f"a scenario of your own cannot be called '{name}'")

    def as_select(self) -> str:
        columns = [
            f"cast({literal(str(value))} as {_SQL_TYPES[type(getattr(Settings, name))]}) as {name}"
            for name, value in asdict(self).items()
            if name != "scenarios"
        ]
        return f"select {', '.join(columns)}, {as_sql(self.scenarios)} as scenarios"
