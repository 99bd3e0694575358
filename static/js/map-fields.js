// The map fields of the admin and set-up forms.
import { mapControl } from "./report/map-control.js";

const start = (within) => within.querySelectorAll("[data-map-field=pin]").forEach(mapControl);
start(document);
document.addEventListener("formset:added", ({ target }) => start(target));
