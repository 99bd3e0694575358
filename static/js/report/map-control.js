// A pin or an outline, set on a map that opens when it is asked for.
import { setValue } from "./values.js";

export function mapControl(control) {
  const input = control.querySelector("input");
  const note = control.querySelector("[data-map-note]");
  const box = control.querySelector(".map");
  const save = (value) => setValue(input.form, input.name, value);
  const edit = control.dataset.mapControl === "outline" ? editOutline : editPin;
  let opening;

  async function open() {
    control.querySelector("[data-coordinates]")?.removeAttribute("hidden");
    try {
      await (opening ??= import("../maps.js").then(async (maps) => {
        const map = await maps.openMap(box);
        await edit(map, input, save, note);
      }));
      // On a slow signal the crew may have gone on to another question.
      const hasMovedOn = document.activeElement !== document.body && !control.contains(document.activeElement);
      if (!hasMovedOn) box.scrollIntoView({ block: "nearest" });
    } catch {
      opening = undefined;
      note.textContent = "The map could not load. Check your signal and try again.";
    }
  }

  control.querySelector("[data-open-map]").addEventListener("click", open);
  control.querySelector("[data-locate]")?.addEventListener("click", () => {
    note.textContent = "Finding you…";
    navigator.geolocation.getCurrentPosition(
      async ({ coords }) => {
        save(pinText(coords.latitude, coords.longitude));
        await open();
        note.textContent = "The pin is where you are now. Move it if that is not the place.";
      },
      () => {
        note.textContent = isSecureContext
          ? "Your location is not available. Allow it in the browser, or drop a pin."
          : "Browsers share their location only with https:// sites. Drop a pin instead.";
      },
      { enableHighAccuracy: true, timeout: 15000 },
    );
  });
}

const pinText = (latitude, longitude) => `${latitude.toFixed(6)}, ${longitude.toFixed(6)}`;

// "39.2, -76.8" as [latitude, longitude], or null.
function readPin(text) {
  const pair = text.replace(/[()]/g, "").replaceAll("−", "-").trim().split(/[,\s]+/).map(Number);
  return pair.length === 2 && Math.abs(pair[0]) <= 90 && Math.abs(pair[1]) <= 180 ? pair : null;
}

function editPin(map, input, save, note) {
  const marker = L.marker([0, 0], { draggable: true, alt: "The pin" });
  const moveTo = (place) => save(pinText(place.wrap().lat, place.wrap().lng));
  function follow(zoom) {
    const pin = readPin(input.value);
    if (!pin) return marker.remove();
    marker.setLatLng(pin).addTo(map);
    if (zoom || !map.getBounds().contains(pin)) map.showPin(pin);
  }
  map.on("click", ({ latlng }) => moveTo(latlng));
  marker.on("dragend", () => moveTo(marker.getLatLng()));
  input.addEventListener("change", () => follow(false));
  note.textContent = "Tap the map to place the pin, or type its coordinates.";
  follow(true);
}

async function editOutline(map, input, save, note) {
  const { editAreas } = await import("../areas.js");
  const stored = input.value && JSON.parse(input.value);
  const pin = readPin(input.dataset.near ?? "");
  if (pin) map.setView(pin, 17, { animate: false });
  await editAreas(map, stored && (stored.geometry ?? stored), (geometry) => {
    save(geometry ? JSON.stringify(geometry) : "");
  });
  note.textContent = "Pick the polygon tool, tap each corner, then tap the first one again.";
}
