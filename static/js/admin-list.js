// On a phone each row is a card, where a value needs its column's name beside it.
const table = document.getElementById("result_list");
const names = [...table?.querySelectorAll("thead .text") ?? []].map((head) => head.textContent.trim());
for (const cell of table?.querySelectorAll("tbody td") ?? []) {
  if (cell.colSpan === 1 && names[cell.cellIndex]) cell.dataset.column = names[cell.cellIndex];
}
