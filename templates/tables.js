"use strict";
// Sorting and filtering of tables. Every page can be read without it.
const collator = new Intl.Collator("en", { numeric: true });

function compare(a, b) {
  const difference = Number(a) - Number(b);
  return Number.isNaN(difference) ? collator.compare(a, b) : difference;
}

for (const table of document.querySelectorAll("table[data-sortable]")) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    if ("unsorted" in heading.dataset) return;
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const body = table.tBodies[0];
      const keyOf = (cell) => cell.dataset.key ?? cell.textContent;
      const keyed = [...body.rows].map((row) => [keyOf(row.cells[column]), row]);
      keyed.sort((a, b) => sign * compare(a[0], b[0]));
      body.replaceChildren(...keyed.map((pair) => pair[1]));
      table.dispatchEvent(new Event("sorted"));
    });
  });
}

function valuesOf(row, key) {
  return key === "rule" ? row.dataset.rule.split(" ") : [row.dataset[key]];
}

const ROWS_AT_FIRST = 600; // laying out thousands of rows is what makes a page slow

for (const filters of document.querySelectorAll(".filters")) {
  const table = document.getElementById(filters.dataset.table);
  const more = document.createElement("button");
  let limit = ROWS_AT_FIRST;

  function apply() {
    const words = filters.querySelector("input").value.toLowerCase().split(/\s+/);
    const chosen = [...filters.querySelectorAll("select")].filter((select) => select.value);
    const rows = [...table.tBodies[0].rows];
    let matches = 0;
    for (const row of rows) {
      const cells = [...row.cells].map((cell) => cell.textContent);
      const text = [...cells, row.querySelector("a")?.title, row.dataset.rule].join(" ").toLowerCase();
      const wanted =
        words.every((word) => text.includes(word)) &&
        chosen.every((select) => valuesOf(row, select.name).includes(select.value));
      row.hidden = !wanted || ++matches > limit;
    }
    filters.querySelector("output").value = `${matches} of ${rows.length}`;
    more.hidden = matches <= limit;
    more.textContent = `Show all ${matches}`;
    table.classList.add("filtered");
  }

  function showAll() {
    limit = Infinity;
    apply();
  }

  more.className = "more";
  more.addEventListener("click", showAll);
  addEventListener("beforeprint", showAll);
  table.parentElement.after(more);
  table.addEventListener("sorted", apply);
  filters.addEventListener("input", apply);
  filters.hidden = false;
  apply();
}
