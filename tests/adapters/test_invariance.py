"""Random shafts give back the features that they were built from, whatever is done to the model."""

import random

import cadquery as cq
import pytest

from tests.models import audit_file, drill, keyway, nurbs, turned

UNITS = ("MM", "INCH", "M", "CM")


def random_shaft(rng):
    """The model, and (kind, z, d, r) of each feature."""
    bore = rng.choice([0, 0, rng.uniform(4, 8)])
    radii = rng.sample([10, 12.5, 15, 19, 24], rng.randint(2, 4))
    corners, expected, tools, z = [(0, bore / 2), (0, radii[0])], [], [], 0.0
    for radius, following in zip(radii, [*radii[1:], None], strict=True):
        middle, z = z + 25, z + rng.uniform(50, 70)
        extra, r = rng.choice(["groove", "cross_hole", "keyway", None]), rng.uniform(0.2, 0.6)
        if extra == "groove":
            corners += [
                (middle - 1, radius),
                (middle - 1, radius - 1, r),
                (middle + 1, radius - 1, r),
                (middle + 1, radius),
            ]
        elif extra == "cross_hole":
            tools.append(drill(middle, 6 * r, angle=rng.uniform(0, 360)))
        elif extra == "keyway":
            tools.append(
                keyway(2 * radius, middle - 10, middle + 10, 6, 3, r).rotate((0, 0, 0), (0, 0, 1), rng.uniform(0, 360))
            )
        if extra:
            expected.append(
                (extra, middle, 2 * radius - 2 * (extra == "groove"), 3 * r if extra == "cross_hole" else r)
            )
        if following:
            fillet = rng.choice([(), (rng.uniform(0.3, 2),)])
            corners += [(z, r, *fillet) if r == min(radius, following) else (z, r) for r in (radius, following)]
            expected.append(("shoulder", z, 2 * min(radius, following), sum(fillet)))
    model = turned([*corners, (z, radii[-1]), (z, bore / 2)])
    for tool in tools:
        model = model.cut(tool)
    return model.val(), expected


@pytest.mark.parametrize("seed", range(16))
def test_pose_mirror_unit_and_nurbs_change_nothing(seed, tmp_path):
    rng = random.Random(seed)
    model, expected = random_shaft(rng)
    start = cq.Vertex.makeVertex(0, 0, 0)
    axis, angle, shift = (
        [rng.uniform(-1, 1) for _ in "xyz"],
        rng.uniform(0, 360),
        [rng.uniform(-500, 500) for _ in "xyz"],
    )
    model, start = (shape.rotate((0, 0, 0), axis, angle).translate(cq.Vector(*shift)) for shape in (model, start))
    if seed % 3 == 0:
        model, start = model.mirror("YZ"), start.mirror("YZ")
    (nurbs(model) if seed % 2 else model).exportStep(str(tmp_path / "a.step"), outputUnit=UNITS[seed // 2 % 4])
    (part,) = audit_file(tmp_path / "a.step")
    flipped = (cq.Vector(*part.shaft.frame.origin) - start.Center()).Length > 1
    found = part.features[::-1] if flipped else part.features
    assert ([f.kind for f in found], part.unassessed) == ([kind for kind, *_ in expected], ())
    for f, (_, *sizes) in zip(found, expected, strict=True):
        assert [part.shaft.length - f.z if flipped else f.z, f.d, f.r] == pytest.approx(sizes, rel=0.001)
