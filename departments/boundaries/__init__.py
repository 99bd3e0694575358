"""Reads boundary files: GeoJSON, Esri JSON, KML, KMZ and zipped Shapefiles."""

from departments.boundaries.areas import Area, Boundaries, read_boundaries
from departments.boundaries.features import MAX_FILE

__all__ = ["MAX_FILE", "Area", "Boundaries", "read_boundaries"]
