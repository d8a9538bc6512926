"""The numbers of sql/monthly/ that were chosen. benchmarks/fit_monthly.py fits the others."""

from math import pi, sqrt

MEAN_DEVIATION_TO_SD = sqrt(pi / 2)  # for a normal distribution

SEASON_BANDWIDTH = 3  # years: the standard deviation of the weights that average a calendar month
WEEKEND_RIDGE = 0.003  # what a year or two of months tell of weekends, so it damps a short series

TRUE_ZERO_CHANCE = (
    0.4  # a month that varies this much by chance has some six births, and may have none
)
# A drop in a last month, in logs and in standard deviations. It must pass both.
SUDDEN_DROP, SUDDEN_DROP_SDS = 0.07, 3.5
DEEP_DROP, DEEP_DROP_SDS = 0.25, 5
OUTLIER_RATIO, OUTLIER_SDS = 1.5, 5

# How far, in logs, an estimate may lie from the base year's TFR: at once, and more with each year.
PLAUSIBLE_JUMP, PLAUSIBLE_YEARLY_CHANGE = 0.1, 0.06
