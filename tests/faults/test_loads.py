"""Each `load` of cases.toml gives its right answer, or the refusal or warning that it allows."""

import re
import tomllib

import pytest

from tests.faults.running import FOLDER, outcomes_of


def _entries(file):
    return tomllib.loads((FOLDER / file).read_text(encoding="utf-8"))


def _settled(case, remedy):
    strict = {key: value for key, value in case.items() if not key.startswith("may_")}
    return strict | {"run": f"{case['run']} {remedy.get('add', '')}"} | remedy


LOADS = {
    name: case for name, case in _entries("cases.toml").items() if case.get("run", "")[:4] == "load"
}
CASES = LOADS | {
    f"{name}-settled": _settled(LOADS[name], remedy)
    for name, remedy in _entries("settled.toml").items()
}


@pytest.fixture(scope="module")
def outcomes(request, tmp_path_factory):
    """Of the cases that were selected, so that `-k` runs only those."""
    tests = [item for item in request.session.items if item.path == request.path]
    names = {test.callspec.params["name"] for test in tests}
    chosen = {name: case for name, case in CASES.items() if name.removesuffix("-settled") in names}
    return outcomes_of(chosen, tmp_path_factory.mktemp("faults"))


def _is_right(case, outcome):
    right = pytest.approx(case.get("right"), abs=case.get("within", 0.001))
    return not outcome.refusal and "right" in case and outcome.answer == right


@pytest.mark.parametrize("name", LOADS)
def test_load(name, outcomes):
    case, outcome = CASES[name], outcomes[name]
    if outcome.refusal:
        assert case.get("may_refuse"), outcome.refusal
    elif not _is_right(case, outcome):
        assert "may_warn" in case, f"{outcome.answer} for {case.get('right', 'a refusal')}"
        assert re.search(case["may_warn"], "\n".join(outcome.warnings), re.IGNORECASE), outcome

    if (settled := f"{name}-settled") in CASES:
        assert _is_right(CASES[settled], outcomes[settled]), outcomes[settled]
    elif "right" in case:
        assert _is_right(case, outcome), f"needs an entry in settled.toml: {outcome}"
