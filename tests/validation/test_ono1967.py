"""Ōno and Yoshimatsu (1967): cross holes."""

import pytest

from scf_cad import RangeWarning, kt
from tests.data.published import ONO_TUBES


@pytest.mark.parametrize(("tube", "recomputed"), [("A", 3.57), ("B", 2.35), ("C", 3.03)])
def test_table_1(tube, recomputed):
    """One tube for each branch. The paper read K and λ from tables, so its own values lie up to 3 % off."""
    hole, printed, _ = ONO_TUBES[tube]
    value = kt.hole(104, **hole, bore=100, method="ono")
    assert value == pytest.approx(recomputed, abs=0.006)
    assert value == pytest.approx(printed, rel=0.03)


@pytest.mark.parametrize(("D", "width", "printed"), [(5.65, 1.5, 3.30), (6, 1, 3.0), (1000, 0.01, 3.0)])
def test_round_holes(D, width, printed):
    assert kt.hole(D, width, method="ono") == pytest.approx(printed, rel=0.012)


def test_a_small_ellipse_meets_inglis():
    assert kt.hole(1000, 0.02, length=0.01, method="ono") == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize(("D", "width", "kgf", "printed"), [(5.65, 1.5, 40, 1.35), (6, 1, 50.8, 1.38)])
def test_notch_factor_comes_with_its_warning(D, width, kgf, printed):
    with pytest.warns(RangeWarning, match="unsafe"):
        assert kt.ono_notch_factor(D, width, kgf * 9.80665) == pytest.approx(printed, abs=0.01)
