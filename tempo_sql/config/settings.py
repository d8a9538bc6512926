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
    """The estimator behind `tfr_dagger`: also `"peak_mean"` or `"derivative_median"`."""
    cohort_shift_min_age: Annotated[int, Meta(ge=10, le=25)] = 15
    """The youngest age that cohort shifts are estimated on. Earlier births are added unadjusted."""
    cohort_shift_max_age: Annotated[int, Meta(ge=35, le=60)] = 49
    """The oldest such age."""
    kp_smoothing_years: Annotated[int, Meta(ge=1, le=25)] = 9
    """The odd width of the moving quadratic that smooths the mean age for `tfr_kp`, or 1 for
    none. The higher moments take twice that, less one."""
    lee_lambda: Annotated[float, Meta(gt=0, le=1, description="above 0 and at most 1")] = 0.18
    """The share of unmet wishes that is met each year, in `desired_family_size`."""
    stale_after_days: Annotated[int, Meta(ge=0, le=100_000)] = 550
    """A source that is unchanged for longer gets a finding, and fails `status --check`."""
    boys_per_girl: Annotated[float, Meta(ge=0.8, le=1.5)] = 1.05
    """The sex ratio at birth behind `grr` and `nrr`, where births by sex are not loaded."""
    download_wait_minutes: Annotated[float, Meta(gt=0, le=1440)] = 15.0
    """How long to wait for a slow or queued service."""
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    """Your own paths for the forecasts, each in a section `[scenarios.NAME]` of its own."""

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
