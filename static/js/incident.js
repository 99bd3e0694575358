import { openMap, readPin } from "./maps.js";

const element = document.querySelector("[data-pin]");
if (element) {
  const map = await openMap(element);
  const pin = readPin(element.dataset.pin);
  L.marker(pin, { alt: "The incident" }).addTo(map);
  map.setView(pin, 15);
}
