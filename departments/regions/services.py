from collections import Counter
from collections.abc import Iterable

from django.db import transaction

from departments.models import Department, Region
from departments.models.regions import USUAL_TYPES
from departments.regions.geometry import Outline, outline_of


def save_region(region: Region) -> list[str]:
    """Returns notes on any repair. Raises GeometryProblem for a shape that cannot be used."""
    outline = outline_of(region.geometry)
    store(region, outline)
    return outline.notes


def store(region: Region, outline: Outline) -> None:
    region.geometry, region.fingerprint = outline.geometry, outline.fingerprint
    region.west, region.south, region.east, region.north = outline.box
    region.area_km2 = outline.area_km2
    region.type = region.type or USUAL_TYPES.get(region.kind, "OTHER")
    group = region.region_set
    if group and (region.kind not in group.kinds or region.type != group.type):
        region.region_set = None
    region.save()


@transaction.atomic
def add_regions(
    department: Department, kind: str, areas: Iterable[tuple[str, Outline]]
) -> Counter[str]:
    """Adds named areas and counts them as created or unchanged.

    An area is known by its shape, so one that is here already keeps the name it has.
    """
    Department.objects.select_for_update().get(pk=department.pk)
    regions = Region.objects.of(department).serving_as(kind)
    present = Counter(regions.values_list("fingerprint", flat=True))
    counts: Counter[str] = Counter()
    for name, outline in areas:
        if present[outline.fingerprint]:
            present[outline.fingerprint] -= 1
            counts["unchanged"] += 1
        else:
            store(Region(department=department, kind=kind, name=name), outline)
            counts["created"] += 1
    return counts
