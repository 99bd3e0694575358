"""A department's areas on the map: saving them, finding them, and NERIS's region sets."""

from departments.regions.geometry import GeometryProblem, to_wgs84
from departments.regions.lookups import first_holding, regions_at, smallest_first
from departments.regions.services import save_region
from departments.regions.sets import import_region_sets, region_sets_of

__all__ = [
    "GeometryProblem",
    "first_holding",
    "import_region_sets",
    "region_sets_of",
    "regions_at",
    "save_region",
    "smallest_first",
    "to_wgs84",
]
