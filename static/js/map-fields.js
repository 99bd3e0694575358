// The map fields of the admin's forms.
import { mapControl } from "./report/map-control.js";

document.querySelectorAll("[data-map-field=pin]").forEach(mapControl);

for (const field of document.querySelectorAll("[data-map-field=boundary]")) {
  import("./boundary-editor.js").then(({ editBoundary }) => editBoundary(field)).catch((error) => {
    field.querySelector("[data-map-note]").textContent = "The map could not load. Check your signal and reload the page.";
    throw error;
  });
}
