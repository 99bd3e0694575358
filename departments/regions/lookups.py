from functools import lru_cache
from threading import Lock
from typing import Any

from departments.models import Department, Region

# A prepared shape builds its index on first use, which is not safe in two threads at once.
_lock = Lock()


def regions_at(
    department: Department, lon: float, lat: float, kind: str | None = None
) -> list[Region]:
    """The regions that hold the point, smallest first. A point on the line is inside."""
    regions = Region.objects.of(department)
    if kind:
        regions = regions.serving_as(kind)
    near = regions.filter(west__lte=lon, east__gte=lon, south__lte=lat, north__gte=lat)
    near = near.defer("geometry").order_by("area_km2", "pk")
    return [region for region in near if _holds(region, lon, lat)]


def _holds(region: Region, lon: float, lat: float) -> bool:
    import shapely

    slot = _slot(region.fingerprint) if region.fingerprint else {}
    if not slot:
        slot["shape"] = shapely.geometry.shape(region.geometry)
    with _lock:
        shapely.prepare(slot["shape"])
        return bool(shapely.intersects_xy(slot["shape"], lon, lat))


@lru_cache(maxsize=512)
def _slot(fingerprint: str) -> dict[str, Any]:
    """Where a parsed shape is kept. An edit changes the fingerprint, so none goes stale."""
    return {}
