// A table that is wider than the screen says so. Phones draw no scroll bar to give it away.
for (const table of document.querySelectorAll(".figures")) {
  const box = table.parentElement;
  const hint = Object.assign(document.createElement("p"), {
    className: "scroll-hint",
    textContent: "Scroll sideways for more →",
  });
  box.before(hint);

  const update = () => {
    const unseen = box.scrollWidth - box.clientWidth;
    hint.hidden = unseen < 1;
    box.classList.toggle("more-left", box.scrollLeft >= 1);
    box.classList.toggle("more-right", unseen - box.scrollLeft >= 1);
  };
  box.addEventListener("scroll", update, { passive: true });
  new ResizeObserver(update).observe(box);
}
