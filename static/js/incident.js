import { frame, openMap } from "./maps.js";

const element = document.querySelector("[data-pin]");
if (element) {
  const map = await openMap(element);
  const pin = element.dataset.pin.split(",").map(Number);
  L.marker(pin, { alt: "The incident" }).addTo(map);
  // With no streets to go by, a close view would show only the pin.
  const hasStreets = map.options.djoptions.layers?.length;
  frame(map, hasStreets ? L.latLngBounds([pin]) : map.bearings.getBounds().extend(pin));
}
