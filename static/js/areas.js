// Drawing and editing a GeoJSON MultiPolygon. Holes and separate parts survive an edit.
import { load } from "./maps.js";

export async function editAreas(map, geometry, onChange) {
  await Promise.all([load("draw/leaflet.draw.css"), load("draw/leaflet.draw.js")]);
  // Leaflet.draw cannot edit a layer with several parts, so each part is a layer.
  const parts = L.featureGroup().addTo(map);
  for (const rings of geometry?.coordinates ?? []) {
    parts.addLayer(L.polygon(L.GeoJSON.coordsToLatLngs(rings, 1)));
  }
  if (parts.getLayers().length) map.fitBounds(parts.getBounds(), { maxZoom: 17 });

  const polygonOnly = { polyline: false, rectangle: false, circle: false, marker: false, circlemarker: false };
  map.addControl(new L.Control.Draw({ draw: polygonOnly, edit: { featureGroup: parts } }));
  map.on("draw:created", ({ layer }) => parts.addLayer(layer));
  map.on("draw:created draw:edited draw:deleted", () => {
    const coordinates = parts.getLayers().map((part) => part.toGeoJSON(false).geometry.coordinates);
    onChange(coordinates.length ? { type: "MultiPolygon", coordinates } : null);
  });
  return parts;
}
