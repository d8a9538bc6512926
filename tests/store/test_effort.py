"""A draft goes without better plans only while it holds few facts."""

import tempo_sql
from tempo_sql.database.connection import scalar
from tempo_sql.store import effort, precedence
from tests.helpers import write_hfd, write_sources


def test_files_that_add_up_to_many_facts_are_settled_with_the_optimizer(
    warehouse, tmp_path, monkeypatch
):
    def noting(draft, source, settle=precedence.settle):
        is_optimized[source] = scalar(draft, "select current_setting('enable_optimizer')")
        return settle(draft, source)

    is_optimized = {}
    monkeypatch.setattr(precedence, "settle", noting)
    monkeypatch.setattr(effort, "FEWEST_FACTS", 500)  # a file has 352
    write_sources(warehouse, {name: [write_hfd(tmp_path / f"{name}.txt")] for name in "ab"})
    assert tempo_sql.refresh().outcome == "done"
    assert is_optimized == {"a": False, "b": True}
