// Saves the form as it is typed, one request at a time, and shows what the server made of it.
const PAUSE = { input: 700, change: 120 };
const RETRY = 4000;
const TIMEOUT = 15000;
const LARGEST_KEEPALIVE = 60000;

export function autosave(form) {
  const state = form.querySelector("[data-save-state]");
  const overwrite = new Set();
  let unsaved = false;
  let leaving = false;
  let timer;
  let queue = Promise.resolve();

  function say(text, failed = false) {
    state.textContent = text;
    state.classList.toggle("failed", failed);
  }

  // Replacing what has not changed would take a button from under a finger.
  const drawn = new WeakMap();
  function draw(element, html) {
    if ((drawn.get(element) ?? element.innerHTML).trim() === html.trim()) return;
    const wasOpen = element.querySelector("details")?.open;
    drawn.set(element, html);
    element.innerHTML = html;
    if (wasOpen) element.querySelector("details").open = true;
  }

  function show(reply) {
    for (const slot of form.querySelectorAll("[data-feedback]")) {
      draw(slot, reply.feedback[slot.dataset.feedback] ?? "");
    }
    for (const [name, html] of Object.entries(reply.regions)) {
      draw(document.querySelector(`[data-region="${name}"]`), html);
    }
    form.elements._version.value = reply.version;
    if (reply.conflicts) say("Someone else changed an answer. See above.", true);
    else if (!unsaved) say("Saved");
  }

  async function send() {
    if (!unsaved) return;
    unsaved = false;
    const body = new URLSearchParams(new FormData(form));
    for (const name of overwrite) body.append("_overwrite", name);
    try {
      const response = await fetch(form.action, {
        method: "POST",
        body,
        headers: { Accept: "application/json" },
        keepalive: body.toString().length < LARGEST_KEEPALIVE,
        signal: AbortSignal.timeout(TIMEOUT),
      });
      if (response.status === 409) return say((await response.json()).refused, true);
      if (response.redirected || [403, 404].includes(response.status)) {
        unsaved = true;
        return say("Not saved: you were signed out, or the report is gone. Keep this page open.", true);
      }
      const reply = await response.json();
      body.getAll("_overwrite").forEach((name) => overwrite.delete(name));
      show(reply);
    } catch {
      unsaved = true;
      say("Not saved yet: no connection. Trying again…", true);
      timer = setTimeout(save, RETRY);
    }
  }

  function save() {
    clearTimeout(timer);
    return (queue = queue.then(send));
  }

  function changed(pause) {
    unsaved = true;
    say("Saving…");
    clearTimeout(timer);
    timer = setTimeout(save, pause);
  }

  for (const type of ["input", "change"]) {
    form.addEventListener(type, ({ target }) => {
      target.classList.toggle("typing", type === "input");
      if (target.name) changed(PAUSE[type]);
    });
  }

  form.addEventListener("click", async ({ target }) => {
    if (target.dataset.keepMine) {
      overwrite.add(target.dataset.keepMine);
      changed(0);
    } else if ("useTheirs" in target.dataset) {
      await save();
      location.replace(location.pathname + location.search);
    }
  });

  // A button or a link waits for the last save, so that an older one never lands after it.
  let pressed = false;
  form.addEventListener("submit", async (event) => {
    if (leaving) return;
    event.preventDefault();
    if (pressed) return;
    pressed = true;
    await save();
    pressed = false;
    if (unsaved) return;
    leaving = true;
    const { name, value } = event.submitter;
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
    form.submit();
  });

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !link.closest(".report") || link.getAttribute("href").startsWith("#")) return;
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    await save();
    if (!unsaved) location.assign(link.href);
  });

  document.addEventListener("visibilitychange", () => { if (document.hidden) save(); });
  addEventListener("online", save);
  addEventListener("pageshow", ({ persisted }) => { if (persisted) location.reload(); });
  addEventListener("beforeunload", (event) => {
    if (unsaved && state.classList.contains("failed")) event.preventDefault();
    else save();
  });
}
