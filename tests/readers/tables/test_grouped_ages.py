import shutil

from benchmarks.grouped_ages import errors_from_grouping


def test_hfds_rates_in_five_year_groups_give_back_the_tfr_and_the_mean_age(loaded, warehouse):
    errors = errors_from_grouping(shutil.copytree(loaded("all-2025"), warehouse))
    assert errors["mac"].years > 2500
    assert errors["mac"].mean < 0.05
    assert errors["tfr"].largest < 1e-9
