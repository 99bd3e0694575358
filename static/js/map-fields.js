// The map fields of the admin and set-up forms.
import { mapControl } from "./report/map-control.js";

const start = (within) => within.querySelectorAll("[data-map-field=pin]").forEach(mapControl);
start(document);
document.addEventListener("formset:added", ({ target }) => start(target));

for (const field of document.querySelectorAll("[data-map-field=boundary]")) {
  import("./boundary-editor.js").then(({ editBoundary }) => editBoundary(field)).catch((error) => {
    field.querySelector("[data-map-note]").textContent = "The map could not load. Check your signal and reload the page.";
    throw error;
  });
}
