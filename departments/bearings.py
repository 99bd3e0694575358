"""A department's boundaries and stations, light enough to draw under any map."""

from typing import Any

from departments.models import Department, Region, Station

MOST_VERTICES = 20_000
FINEST = 0.00001  # Degrees: about a yard.
COARSEST = 0.01


def bearings(department: Department) -> dict[str, Any]:
    from shapely.geometry import mapping, shape  # Here, so that commands start quickly.

    regions = list(Region.objects.of(department))
    outlines = _thinned([shape(region.geometry) for region in regions])
    stations = Station.objects.of(department).filter(retired=False, point__isnull=False)
    return {
        "regions": [
            {"id": region.pk, "name": region.name, "kind": region.kind, "geometry": mapping(line)}
            for region, line in zip(regions, outlines, strict=True)
        ],
        "stations": list(stations.values("name", "point")),
    }


def _thinned(outlines: Any) -> Any:
    import shapely

    tolerance = FINEST
    while shapely.get_num_coordinates(outlines).sum() > MOST_VERTICES and tolerance < COARSEST:
        outlines = shapely.simplify(outlines, tolerance, preserve_topology=False)
        tolerance *= 2
    return [shapely.transform(outline, lambda points: points.round(5)) for outline in outlines]
