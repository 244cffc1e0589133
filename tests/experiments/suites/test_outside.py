"""Our methods and simulator against other people's curves, computed afresh."""

import pytest
from support import COMPOSER

from experiments.suites.paper.figures import plan_figures
from experiments.suites.paper.outside.table import outside


@pytest.fixture(scope="module")
def table():
    (plan,) = plan_figures(COMPOSER, ["outside"], ["solver=dual"])
    return outside(plan.panels[""], plan.spec)


@pytest.mark.parametrize(
    ("source", "points", "tolerance_db"),
    [
        ("elnashar_1", 46, 0.01),
        ("elnashar_4.2", 70, 0.02),
        ("van_trees", 36, 0.6),
        ("meps", 14, 0.6),
    ],
)
def test_every_outside_point_is_met(table, source, points, tolerance_db):
    rows = table[table["source"].str.startswith(source)]
    assert len(rows) == points
    met = (rows["ours_db"] - rows["theirs_db"]).abs() <= tolerance_db
    assert met.all(), rows[~met]
