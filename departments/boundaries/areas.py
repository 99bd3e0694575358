"""From a file's features to named, valid WGS84 areas."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from departments.boundaries.features import FORMATS, Feature, as_text
from departments.boundaries.formats import read_features
from departments.boundaries.naming import find_field, name_fields, name_of
from departments.boundaries.rings import nest
from departments.regions.geometry import GeometryProblem, Outline, outline_of, polygons_in, to_wgs84
from neris.files import FileProblem


@dataclass(frozen=True)
class Area:
    number: int  # Its place in the file, from 1.
    feature: Feature
    outline: Outline

    def name(self, name_field: str) -> str:
        return name_of(self.feature, name_field) or f"Area {self.number}"

    @property
    def source(self) -> str:
        """The same whenever this feature is read again, whatever is done to its region."""
        facts = [self.outline.fingerprint, sorted(self.feature.fields.items())]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


@dataclass
class Boundaries:
    fields: list[str]
    name_field: str
    areas: list[Area] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)
    skipped: int = 0  # Points, lines and features with no shape.


def read_boundaries(data: bytes, name_field: str = "", only: Sequence[str] = ()) -> Boundaries:
    """The areas in a file, with why any were left out. Raises FileProblem where there are none."""
    features = read_features(data)
    shaped = [feature for feature in features if _is_area(feature)]
    if not shaped:
        found = "only points, lines or rows with no shape" if features else "no shapes"
        raise FileProblem(f"The file holds {found}. Boundaries must be polygons (closed areas).")
    fields = name_fields(shaped)
    chosen = find_field(name_field, fields) if name_field else next(iter(fields), "")
    result = Boundaries(fields, chosen)
    reasons = []
    for number, feature in _picked(features, chosen, only):
        if not _is_area(feature):
            result.skipped += 1
            continue
        try:
            result.areas.append(Area(number, feature, _outline(feature)))
        except GeometryProblem as problem:
            name = name_of(feature, chosen)
            result.rejected.append(f"Feature {number}{f' ({name})' if name else ''}: {problem}")
            reasons.append(problem)
    if result.areas:
        return result
    if not reasons:
        raise FileProblem("What you picked has only points or lines, and no areas.")
    if all(feature.problem and not feature.fields for feature in shaped):
        raise FileProblem(f"No area could be read. {reasons[0]} Use {FORMATS}.")
    raise FileProblem(f"No area could be read. {result.rejected[0]}")


def _is_area(feature: Feature) -> bool:
    """Whether it is meant as one, sound or not."""
    try:
        return bool(feature.problem or feature.rings or polygons_in(feature.geometry))
    except GeometryProblem:
        return True


def _outline(feature: Feature) -> Outline:
    if feature.problem:
        raise GeometryProblem(feature.problem)
    geometry = nest(feature.rings) if feature.rings else feature.geometry
    return outline_of(to_wgs84(geometry, feature.crs) if feature.crs else geometry)


def _picked(
    features: list[Feature], name_field: str, only: Sequence[str]
) -> list[tuple[int, Feature]]:
    numbered = list(enumerate(features, 1))
    if not only:
        return numbered
    labels = {
        number: [*feature.folders, name_of(feature, name_field), feature.fields.get("name", "")]
        for number, feature in numbered
    }
    picked: set[int] = set()
    for wanted in only:
        key = as_text(wanted).casefold()
        found = {number for number in labels if key and key in map(str.casefold, labels[number])}
        if not found:
            folders = [folder for feature in features for folder in feature.folders]
            names = [name_of(feature, name_field) for feature in features]
            known = [*filter(None, dict.fromkeys([*folders, *names]))]
            close = sorted(known, key=lambda label: key not in label.casefold())[:20]
            hint = f" Its names include: {', '.join(close)}." if close else ""
            raise FileProblem(f"No feature or folder is called “{wanted}”.{hint}")
        picked |= found
    return [(number, feature) for number, feature in numbered if number in picked]
