import { openMap } from "./maps.js";

const element = document.querySelector("[data-pin]");
if (element) {
  const map = await openMap(element);
  const pin = element.dataset.pin.split(",").map(Number);
  L.marker(pin, { alt: "The incident" }).addTo(map);
  map.showPin(pin);
}
