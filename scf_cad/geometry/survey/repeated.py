"""Threads, splines and gear teeth."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from scf_cad.geometry.features import Feature
from scf_cad.geometry.shaft import Shaft
from scf_cad.geometry.survey.cuts import Finding, cut, region
from scf_cad.geometry.survey.faces import Face, grown, meridional, widest_gap, z_span_of

FEWEST_TEETH = 5
_GEAR_DEPTH = 1.7  # modules: a gear's tooth is 2.25 deep and an involute spline's about 1.2


def _lead(face: Face) -> float | None:
    """The advance per turn, if the face slides along itself when screwed round the axis."""
    if face.isolines is None:
        return None
    turning, sliding = face.twist * meridional(face.points)[:, 1], face.normals[:, 2]
    steep = np.abs(sliding) > 0.2
    if steep.mean() < 0.3:
        return None
    leads = math.tau * turning[steep] / sliding[steep]
    lead = float(np.median(leads))
    steady = np.median(np.abs(leads - lead)) < 0.25 * abs(lead)
    return abs(lead) if steady and 0.004 < abs(lead) / face.r_span[1] < 2 else None


def threads(faces: Sequence[Face], shaft: Shaft) -> Iterator[Feature]:
    leads = {face.index: lead for face in faces if (lead := _lead(face))}
    pool = list(faces)
    while flanks := [face for face in pool if face.index in leads]:
        run = _run_of(max(flanks, key=lambda face: face.area), flanks, leads)
        rim = np.concatenate([face.rim for face in run])
        if widest_gap(np.arctan2(rim[:, 1], rim[:, 0]))[1] > math.pi / 2:  # a chance twist, not a thread
            pool = [face for face in pool if face not in run]
            continue
        thread = _thread(run, pool, leads[run[0].index], shaft)
        pool = [face for face in pool if face.index not in thread.faces]
        yield thread


def _run_of(seed: Face, flanks: Sequence[Face], leads: dict[int, float]) -> list[Face]:
    """The flanks at the seed's radius that follow one another without a gap of more than a turn or two."""
    (low, high), lead = seed.r_span, leads[seed.index]
    alike = [f for f in flanks if f.r_span[0] < high + lead and f.r_span[1] > low - lead]
    run = [seed]
    while True:
        z_start, z_end = z_span_of(run)
        near = [f for f in alike if f.z_span[0] < z_end + 1.5 * lead and f.z_span[1] > z_start - 1.5 * lead]
        if len(near) == len(run):
            return [seed, *(face for face in near if face is not seed)]
        run = near


def _thread(flanks: list[Face], pool: Sequence[Face], lead: float, shaft: Shaft) -> Feature:
    low, high = min(f.r_span[0] for f in flanks), max(f.r_span[1] for f in flanks)
    slack, (z_start, z_end) = 0.3 * (high - low), z_span_of(flanks)

    def in_band(face: Face) -> bool:
        along = z_start - lead < face.z_span[0] and face.z_span[1] < z_end + lead
        return along and low - slack < face.r_span[0] and face.r_span[1] < high + slack

    faces = grown(flanks, pool, in_band)
    if sum(face.area * face.normals_zr[:, 1].mean() for face in faces) < -0.05 * sum(f.area for f in faces):
        return cut("thread", faces, shaft, internal=True, bore=2 * high, depth=high - low, pitch=lead)
    return cut("thread", faces, shaft, D=2 * high, d=2 * low, depth=high - low, pitch=lead)


def repeating_flanks(faces: Sequence[Face]) -> Iterator[list[Face]]:
    """Sets of equal faces that stand evenly round the axis, the largest first."""
    flanks = sorted(filter(_is_flank, faces), key=lambda face: -face.area)
    keys = np.array([[*f.z_span, *f.r_span, _hand(f) * f.r_span[1]] for f in flanks])
    free = np.ones(len(flanks), dtype=bool)
    for i, seed in enumerate(flanks):
        if free[i]:
            same = free & (np.abs(keys - keys[i]).max(axis=1) < 0.01 * seed.r_span[1])
            free &= ~same
            alike = [flanks[j] for j in np.flatnonzero(same)]
            if len(alike) >= FEWEST_TEETH and _evenly_spaced(alike):
                yield alike


def teeth(faces: Sequence[Face], shaft: Shaft) -> Iterator[Finding]:
    """Repeating flanks, with what hangs on them. A cut that goes deeper than a spline's teeth is left out."""
    sets = list(repeating_flanks(faces))
    pool = list(faces)
    for flanks in sets:
        if flanks[0] in pool:
            finding = _toothed(flanks, grown(flanks, pool, lambda face: True), sets, shaft)
            pool = [face for face in pool if face.index not in finding.faces]
            yield finding


def _is_flank(face: Face) -> bool:
    """A tooth's side or a whole flute, but not a polygon's side or its rounded corner."""
    return bool(np.abs(face.twist).max() > 0.3 and (_hand(face) or _bulge(face) < 0))


def _bulge(face: Face) -> float:
    """Positive if the face is convex, negative if it is hollow."""
    if face.plane_normal is not None:
        return 0.0
    return float(((face.points - face.points.mean(axis=0)) * face.normals).sum())


def _hand(face: Face) -> float:
    return float(np.sign(face.twist.mean())) if abs(face.twist.mean()) > 0.2 else 0.0


def _evenly_spaced(faces: Sequence[Face]) -> bool:
    centres = np.array([face.rim.mean(axis=0) for face in faces])
    return widest_gap(np.arctan2(centres[:, 1], centres[:, 0]))[1] < 2.2 * math.tau / len(faces)


def _toothed(flanks: list[Face], faces: list[Face], sets: list[list[Face]], shaft: Shaft) -> Finding:
    centres = np.array([face.rim.mean(axis=0) for face in flanks])
    angles = np.sort(np.arctan2(centres[:, 1], centres[:, 0]))
    count, flank = round(math.tau / max(float(np.median(np.diff(angles))), 1e-3)), flanks[0]
    own = [face for other in sets if other[0] in faces for face in other]
    lengthwise = [face for face in own if np.abs(face.normals[:, 2]).max() < 0.05]
    if flank not in lengthwise:
        return region(f"{count} teeth or flutes that are not parallel to the axis", faces)
    low, high = min(f.r_span[0] for f in lengthwise), max(f.r_span[1] for f in lengthwise)
    # Flanks that bend outwards and stand this deep are a gear's.
    if _bulge(flank) > 0 and (high - low) * (count + 2) > 2 * high * _GEAR_DEPTH:
        return region(f"gear teeth ({count})", faces)
    faces = grown(lengthwise, faces, lambda face: face.r_span[0] > low - 0.3 * (high - low))
    low = min(low, *(face.r_span[0] for face in faces if np.abs(face.normals[:, 2]).max() < 0.05))
    form = "involute" if _bulge(flank) > 0 else "serration"
    if flank.plane_normal is not None and abs(flank.twist.mean()) > 0.9 and count <= 20:
        form = "straight-sided"
    outside, bore = shaft.section_at(sum(flank.z_span) / 2)
    if bore > 0 and high - bore / 2 < outside / 2 - low and high < 0.98 * outside / 2:
        return cut("spline", faces, shaft, form=form, internal=True, bore=2 * high, depth=high - low, count=count)
    return cut("spline", faces, shaft, form=form, D=2 * high, d=2 * low, depth=high - low, count=count)
