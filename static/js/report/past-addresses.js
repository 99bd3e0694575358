// Offers addresses that the department has been to, under the box, while one is typed.
const PAUSE = 250;

export function pastAddresses(input) {
  const list = Object.assign(document.createElement("div"), { className: "suggestions" });
  list.setAttribute("aria-live", "polite");
  input.after(list);
  let timer;

  async function suggest() {
    const typed = input.value;
    const query = new URLSearchParams({ q: typed });
    // With no signal there are simply no suggestions.
    const lines = await fetch(`${input.dataset.suggest}?${query}`).then((reply) => reply.json()).catch(() => []);
    if (typed !== input.value) return;
    list.replaceChildren(...lines.map((line) => {
      const button = Object.assign(document.createElement("button"), { type: "button", value: line, textContent: line });
      button.dataset.set = input.name;
      return button;
    }));
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(suggest, PAUSE);
  });
  // They stay until one is taken: closing on blur would move the page under the next tap.
  list.addEventListener("click", () => setTimeout(() => list.replaceChildren()));
}
