import numpy as np
import pytest

from scf_cad import InputError, RangeWarning, kt


@pytest.mark.parametrize("method", ["fitted", "noda", "peterson", "tipton", "din743"])
def test_arrays_broadcast_to_the_scalar_values(method):
    D, r = np.array([[36.0], [40.0]]), np.array([1.5, 2, 3])
    for load in ("bending", "torsion"):
        values = kt.shoulder(D, 30, r, load=load, method=method)
        assert values.tolist() == [
            pytest.approx([kt.shoulder(a, 30, b, load=load, method=method) for b in r]) for a in (36, 40)
        ]
    assert type(kt.shoulder(40, 30, 2, method=method)) is float


def test_every_argument_can_be_an_array():
    rng = np.random.default_rng(0)
    D, r, bore, angle = rng.uniform([31, 0.1, 0, 15], [60, 5, 20, 90], (5000, 4)).T
    values = kt.shoulder(D, 30, r, bore=bore, angle=angle)
    assert values[[0, -1]] == pytest.approx(
        [kt.shoulder(D[i], 30, r[i], bore=bore[i], angle=angle[i]) for i in (0, -1)]
    )
    assert kt.shoulder([], 30, 1).shape == (0,)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kt.shoulder(30, 30, 1), "D must be larger than d"),
        (lambda: kt.shoulder([40, 20], 30, 1), "got 20 and 30"),
        (lambda: kt.shoulder(40, 30, -1), "r must not be negative"),
        (lambda: kt.shoulder(40, 30, 0), "sharp corner"),
        (lambda: kt.shoulder(40, 30, float("nan")), "finite"),
        (lambda: kt.shoulder(40, 30, "x"), "not a number"),
        (lambda: kt.shoulder(40, 30, 1, bore=30), "bore"),
        (lambda: kt.shoulder([40, 41], 30, [1, 2, 3]), "broadcast"),
        (lambda: kt.shoulder(40, 30, 1, load="shear"), "load"),
        (lambda: kt.shoulder(40, 30, 1, method="roark"), "method"),
        (lambda: kt.groove(40, 30, 1, width=1), "at least 2r"),
        (lambda: kt.hole(40, 40), "narrower"),
        (lambda: kt.keyway(40, 10, 25, 0.3), "depth"),
    ],
)
def test_impossible_arguments(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_method_with_nothing_to_say_hands_over_and_warns():
    with pytest.warns(RangeWarning, match="fitted stepped in"):
        assert kt.groove(40, 30, 1, method="tipton") == kt.groove(40, 30, 1)


def test_published_formulas_know_no_bore():
    with pytest.warns(RangeWarning, match="bore/d"):
        kt.shoulder(40, 30, 1, bore=10, method="tipton")


def test_holes_and_keyways_keep_rising_beyond_petersons_range():
    with pytest.warns(RangeWarning):
        holes = [kt.hole(100, width) for width in (30, 40, 60, 80)]
    with pytest.warns(RangeWarning):
        keyways = [kt.keyway(40, 10, 5, r) for r in (0.2, 0.1, 0.02, 0.005)]
    assert np.all(np.diff([holes, keyways]) > 0)
