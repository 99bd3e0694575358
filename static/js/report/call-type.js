// The call's type: a search over every tile, at most three ticked, and which is the main one.
export function callType(picker) {
  const search = picker.querySelector("[data-type-search]");
  const showAll = picker.querySelector("[data-all-types]");
  const note = picker.querySelector("[data-type-note]");
  const main = picker.form.elements.primary;
  const tiles = [...picker.querySelectorAll(".tile")];
  const wordsOf = (text) => text.toLowerCase().split(/[^a-z0-9]+/).filter(Boolean);
  const index = new Map(tiles.map((tile) => [tile, wordsOf(`${tile.textContent} ${tile.dataset.words}`)]));
  const ticked = () => tiles.filter((tile) => tile.control.checked);

  // Whole words first, so that "CO" finds carbon monoxide rather than cooking and collapse.
  function matches(wanted) {
    const having = (test) => tiles.filter((tile) =>
      wanted.every((part) => index.get(tile).some((word) => test(word, part))));
    const whole = having((word, part) => word === part);
    return whole.length ? whole : having((word, part) => word.startsWith(part));
  }

  function filter() {
    const wanted = wordsOf(search.value);
    const all = showAll.getAttribute("aria-pressed") === "true" && !wanted.length;
    const found = wanted.length ? matches(wanted) : tiles.filter((tile) => all || "usual" in tile.dataset);
    for (const tile of tiles) tile.hidden = !found.includes(tile) && !tile.control.checked;
    for (const heading of picker.querySelectorAll("h3")) heading.hidden = !all;
    const advice = /mutual|\baid\b/i.test(search.value)
      ? "Pick what the call was, then turn on Mutual aid at the foot of this page."
      : "No call type matches. Try another word, or All types.";
    note.textContent = found.length ? "" : advice;
  }

  picker.addEventListener("change", ({ target }) => {
    if (target.name !== "types") return;
    const tooMany = ticked().length > Number(picker.dataset.most);
    if (tooMany) target.checked = false;
    note.textContent = tooMany ? "A call can have three types. Untick one first." : "";
    const earlier = main.value;
    main.replaceChildren(...ticked().map(({ textContent, control: { value } }) =>
      new Option(textContent, value, false, value === earlier)));
    main.closest("[data-main-type]").hidden = main.length < 2;
  });
  search.addEventListener("input", filter);
  showAll.addEventListener("click", () => {
    showAll.setAttribute("aria-pressed", showAll.getAttribute("aria-pressed") !== "true");
    search.value = "";
    filter();
  });
}
