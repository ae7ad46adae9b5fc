"""Shigley's Mechanical Engineering Design, 10th edition."""

import pytest

from scf_cad import Shaft, audit
from scf_cad.strength import shigley

INCH = 25.4
EXAMPLE_7_1 = {
    "standard": "shigley",
    "material": {"tensile_strength": "105 kpsi", "yield_strength": "82 kpsi"},
    "section_load": [{"bending": {"amplitude": "1260 lbf·in"}, "torque": "1100 lbf·in"}],
    "feature": [{"id": "S1", "kt": {"bending": 1.68, "torsion": 1.42}}],  # the book's chart readings
}


def safety(**changes):
    shaft = Shaft.from_steps([(60, 1.1 * INCH, 0.11 * INCH), (60, 1.65 * INCH)])
    return audit(shaft, spec=EXAMPLE_7_1 | changes).parts[0].features[0].safety


@pytest.mark.parametrize(
    ("criterion", "printed"), [("goodman", 1.63), ("Gerber", 1.87), ("ASME elliptic", 1.88), ("soderberg", 1.56)]
)
def test_example_7_1(criterion, printed):
    found = safety(criterion=criterion)
    assert (found.fatigue, found.yield_) == pytest.approx((printed, 4.50), rel=0.01)


def test_example_7_1_step_by_step():
    factors = safety().cases[0].factors
    found = [factors["ka"], factors["kb"], factors["ke"], factors["Kf"]["bending"], factors["Kf"]["torsion"]]
    assert found == pytest.approx([0.787, 0.870, 0.814, 1.58, 1.37], abs=0.004)


def test_the_11th_editions_surface_factor():
    assert safety(edition=11).fatigue == pytest.approx(1.521, rel=0.01)


def test_s_n_line():
    assert shigley.s_n_line(700, 250) == pytest.approx((1404.5, -0.12493), rel=1e-4)


def test_at_its_own_life_a_section_has_safety_one():
    overloaded = {"section_load": [{"bending": {"amplitude": 330}, "torque": 120}]}
    life = safety(**overloaded).cases[0].life
    assert 1e3 < life < 1e6
    assert safety(**overloaded, cycles=life).fatigue == pytest.approx(1)
