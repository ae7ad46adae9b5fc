"""The exercises of a lecture chapter on notches and cracks."""

import math

import pytest

from scf_cad import InputError, cracks, kt


def test_exercise_1_hole_in_a_strip():
    factor = kt.strip_hole(20, 9)
    assert factor == pytest.approx(2.2, abs=0.05)  # read from a chart
    assert factor * 2200 / ((20 - 9) * 2) == pytest.approx(220, abs=5)


def test_small_holes_give_three():
    assert (kt.strip_hole(1e6, 1), kt.elliptical_hole(2, 2)) == pytest.approx((3, 3), abs=1e-4)


def test_exercise_3_inspection_finds_the_critical_flaw():
    assert cracks.critical_size("penny", 600, 50) == pytest.approx(10.9, abs=0.05)
    assert cracks.inspection_finds("penny", 600, 50, 8)
    assert not cracks.inspection_finds("penny", 600, 50, 12)


@pytest.mark.parametrize(("kind", "size", "factor"), [("centre", 4, 1), ("edge", 2, 1.12), ("penny", 4, 2 / math.pi)])
def test_geometry_factors(kind, size, factor):
    assert cracks.stress_intensity(kind, 100, size) == pytest.approx(factor * 100 * math.sqrt(math.pi * 0.002))


def test_critical_depth_of_a_circumferential_crack():
    toughness = 1.261 * 200 * math.sqrt(math.pi * 0.005)  # Oda et al., Table A2, at 2c/D = 0.2
    assert cracks.critical_size("circumferential", 200, toughness, D=50) == pytest.approx(5, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "size", "D"), [("circumferential", 30, 50), ("circumferential", 1, None), ("edge", -1, None)]
)
def test_impossible_cracks(kind, size, D):
    with pytest.raises(InputError):
        cracks.stress_intensity(kind, 100, size, D=D)
