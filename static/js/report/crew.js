// With one unit on the call, a ticked member is put on it, in view and free to change.
export function crew(roster) {
  const units = roster.form.querySelector("[data-units]");

  function offer(select, ways) {
    for (const option of select.options) {
      option.hidden = option.value.startsWith("rode ") && !ways.includes(option.value) && !option.selected;
    }
  }

  function seat(members) {
    const ways = [...units.querySelectorAll("input:checked")].map((unit) => `rode ${unit.labels[0].textContent}`);
    for (const member of roster.querySelectorAll(".crew-member")) {
      const select = member.querySelector("select");
      if (members.includes(member)) {
        if (!member.querySelector("input").checked) select.value = "";
        else if (!select.value && ways.length === 1) select.value = ways[0];
      }
      offer(select, ways);
    }
  }

  roster.addEventListener("change", ({ target }) => {
    if (target.type === "checkbox") seat([target.closest(".crew-member")]);
  });
  units.addEventListener("change", () => seat([...roster.querySelectorAll(".crew-member")]));
  seat([]);
}
