export const inputsNamed = (form, name) => [...form.querySelectorAll(`[name="${CSS.escape(name)}"]`)];

const isToggle = (input) => ["radio", "checkbox"].includes(input.type);

export const valuesOf = (form, name) =>
  inputsNamed(form, name).filter((input) => input.checked || !isToggle(input)).map((input) => input.value);

// Set an answer as the user would, so that it is followed and saved.
export function setValue(form, name, value) {
  const inputs = inputsNamed(form, name);
  for (const input of inputs) {
    if (isToggle(input)) input.checked = input.value === value;
    else input.value = value;
  }
  inputs[0]?.dispatchEvent(new Event("change", { bubbles: true }));
}
