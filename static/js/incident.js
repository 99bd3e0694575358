import { openMap } from "./maps.js";

// Only returning a report sends the note.
document.getElementById("return-note")?.addEventListener("input", ({ target }) => {
  const question = target.value.trim() && "Approve without sending your note?";
  document.querySelector("[data-approve]")?.setAttribute("data-confirm", question);
});

const element = document.querySelector("[data-pin]");
if (element) {
  const map = await openMap(element);
  const pin = element.dataset.pin.split(",").map(Number);
  L.marker(pin, { alt: "The incident" }).addTo(map);
  map.showPin(pin);
}
