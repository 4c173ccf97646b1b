// Menus that write a condition for "Only rows where", in the grammar of `tables/conditions.py`.

import { button, fill, make, menu, setChoices } from "../dom.js";

const VERBS = [
  ["is", "is"],
  ["is not", "is not"],
  ["<", "is below, or before"],
  ["<=", "is at most"],
  [">=", "is at least"],
  [">", "is above, or after"],
];
const SAMPLE_ROWS = 2000;
const MOST_SUGGESTED = 50;

export class FilterMaker {
  // `onmade` gets the condition.
  constructor(holder, onmade) {
    this.column = make("select", { ariaLabel: "Column to filter by" });
    const verb = menu("Test of the filter", VERBS);
    const suggestions = make("datalist", { id: `${holder.id}-entries` });
    const entry = make("input", {
      ariaLabel: "Entry of the filter",
      placeholder: "empty",
      autocomplete: "off",
    });
    entry.setAttribute("list", suggestions.id);
    entry.onfocus = () => fill(suggestions, ...this.entries().map((value) => make("option", { value })));
    const add = () => {
      const text = entry.value.trim();
      const isPlain = verb.value !== "is" && verb.value !== "is not";
      onmade(
        `${this.column.value} ${verb.value} ${!text ? "empty" : isPlain || text.includes('"') ? text : `"${text}"`}`,
      );
      entry.value = "";
    };
    entry.addEventListener("keydown", ({ key }) => key === "Enter" && add());
    fill(
      holder,
      "Keep only rows where",
      this.column,
      verb,
      entry,
      suggestions,
      button("Add the filter", add),
    );
  }

  show(table, columns) {
    this.table = table;
    setChoices(
      this.column,
      columns,
      columns.some(([name]) => name === this.column.value) ? this.column.value : columns[0]?.[0],
    );
  }

  entries() {
    const cells = this.table.lines
      .slice(0, SAMPLE_ROWS)
      .map((line) => this.table.cell(line, this.column.selectedIndex).trim());
    return [...new Set(cells)].filter(Boolean).slice(0, MOST_SUGGESTED);
  }
}
