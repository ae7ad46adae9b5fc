"""Gives every face that is not on the profile to a cut or to an unassessed region."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from scf_cad.geometry.features import Feature, Region
from scf_cad.geometry.shaft import Shaft
from scf_cad.geometry.survey.cuts import Finding, region
from scf_cad.geometry.survey.faces import Face, connected
from scf_cad.geometry.survey.flats import flats
from scf_cad.geometry.survey.holes import axial_holes, round_holes, shaped_hole
from scf_cad.geometry.survey.keyways import keyway
from scf_cad.geometry.survey.repeated import teeth, threads

_SAME = ("kind", "form", "internal", "irregular")


def account_for(faces: Sequence[Face], shaft: Shaft, tolerance: float) -> tuple[list[Feature], list[Region]]:
    """Cuts are peeled off in turn, so that a hole through a keyway through a thread gives all three."""
    pool = {face.index: face for face in faces}
    findings: list[Finding] = []

    def take(found: Iterable[Finding | None]) -> None:
        for finding in filter(None, list(found)):
            findings.append(finding)
            for index in finding.faces:
                pool.pop(index, None)

    take(round_holes(list(pool.values()), shaft))
    take(threads(list(pool.values()), shaft))
    take(axial_holes(group, shaft) for group in connected(pool.values()) if not keyway(group, shaft))
    take(teeth(list(pool.values()), shaft))
    while pool:
        take(
            keyway(group, shaft) or shaped_hole(group, shaft) or flats(group, shaft) or _unknown(group, shaft)
            for group in connected(pool.values())
        )
    cuts = [finding for finding in findings if isinstance(finding, Feature)]
    regions = [finding for finding in findings if isinstance(finding, Region)]
    return _counted(cuts, 10 * tolerance), merged(regions, tolerance)


def _unknown(group: Sequence[Face], shaft: Shaft) -> Region:
    found = region("", group)
    if all(abs(face.twist).max() < face.slack for face in group):
        reason = "recess in an end face, or turned faces hidden from the profile"
    elif max(face.r_span[1] for face in group) > 1.02 * shaft.reach_within(found.z_start, found.z_end):
        reason = "material that stands out from the turned profile"
    else:
        reason = "a shape that is neither turned nor a known kind of cut"
    return replace(found, reason=reason)


def _counted(cuts: Sequence[Feature], tolerance: float) -> list[Feature]:
    """Equal cuts at the same z become one feature with a count."""

    def sizes(cut: Feature) -> list[float]:
        return [cut.z_start, cut.z_end, cut.width or 0, cut.depth or 0, cut.r]

    result: list[Feature] = []
    for cut in sorted(cuts, key=lambda cut: (cut.z, cut.azimuth % 360)):
        for i in range(len(result) - 1, max(len(result) - 40, -1), -1):
            other = result[i]
            gap = max(abs(a - b) for a, b in zip(sizes(cut), sizes(other), strict=True))
            if all(getattr(cut, key) == getattr(other, key) for key in _SAME) and gap < tolerance:
                faces = tuple(sorted(other.faces + cut.faces))
                result[i] = replace(other, count=other.count + cut.count, faces=faces)
                break
        else:
            result.append(cut)
    return result


def merged(regions: Iterable[Region], tolerance: float) -> list[Region]:
    """Regions that overlap and have the same reason become one."""
    result: list[Region] = []
    for new in sorted(regions, key=lambda region: (region.reason, region.z_start)):
        if result and result[-1].reason == new.reason and new.z_start <= result[-1].z_end + tolerance:
            old = result.pop()
            new = Region(old.z_start, max(old.z_end, new.z_end), old.reason, tuple(sorted(old.faces + new.faces)))
        result.append(new)
    return sorted(result, key=lambda region: (round(region.z_start, 5), region.reason))
