// The table as it was read, and the user's changes to how it is read.

import { button, byId, make, menu } from "./dom.js";

export class Sheet {
  // `rowSettings` names the settings that skip and keep a row. `reread` is called with the first row to show, after each change.
  constructor(job, rowSettings, reread) {
    Object.assign(this, { job, rowSettings, reread });
    this.roles = job.columns;
    this.columns = {}; // what the user has chosen for each role
    this.rows = new Map(); // whether each row that the user has ticked or unticked is used
  }

  get options() {
    const rows = [...this.rows].map(([line, isUsed]) => [isUsed ? this.rowSettings.keep : this.rowSettings.skip, String(line)]);
    return [...Object.entries(this.columns), ...rows];
  }

  // Take a setting about a row or a column.
  set(setting, value) {
    if (setting === this.rowSettings.skip) this.rows.set(Number(value), false);
    else if (setting === this.rowSettings.keep) this.rows.set(Number(value), true);
    else this.columns[setting] = value;
  }

  show(name, table) {
    const roles = table.roles ?? Object.fromEntries(Object.entries(this.columns).map(([role, column]) => [column - 1, role]));
    const heads = table.header.map((title, at) => make("th", { scope: "col" }, title || `Column ${at + 1}`, this.roleMenu(title, at, roles, table)));
    const head = make("tr", {}, make("th", { scope: "col" }, "Use"), ...heads, table.omitted > 0 && make("th", {}, "Left out because"));
    const focused = document.activeElement?.id;
    const body = make("tbody", {}, ...table.rows.map((row) => this.row(row, roles, table)));
    byId("sheet").replaceChildren(make("table", {}, make("thead", {}, head), body));
    const leftOut = table.omitted ? `, of which ${table.omitted.toLocaleString("en")} left out` : "";
    byId("read-summary").textContent = `${name}: ${table.count.toLocaleString("en")} rows${leftOut}.`;
    byId("read-notes").replaceChildren(...(table.notes ?? []).map((note) => make("li", {}, note)));
    this.showPages(table);
    if (focused) byId(focused)?.focus({ preventScroll: true });
    const bad = body.querySelector(".bad");
    if (bad) byId("sheet").scrollTo(bad.offsetLeft - 100, bad.offsetTop - 150);
  }

  roleMenu(title, at, roles, table) {
    // The reader may find a role that the user cannot give, such as the sign.
    const found = roles[at] && !this.roles[roles[at]] ? [[roles[at], roles[at][0].toUpperCase() + roles[at].slice(1)]] : [];
    const select = menu(`What ${title || `column ${at + 1}`} is`, [["", "–"], ...Object.entries(this.roles), ...found], roles[at] ?? "");
    select.id = `role-${at}`;
    select.onchange = () => {
      const before = roles[at];
      delete this.columns[before];
      if (this.job.optionalColumns.includes(before)) this.columns[before] = "none";
      if (this.roles[select.value]) this.columns[select.value] = String(at + 1);
      this.reread(table.start);
    };
    return select;
  }

  row({ line, cells, numbers, reason }, roles, table) {
    const use = make("input", { type: "checkbox", id: `use-${line}`, checked: !reason && this.rows.get(line) !== false, ariaLabel: `Use row ${line}` });
    use.onchange = () => {
      if (!this.rows.delete(line)) this.rows.set(line, use.checked);
      this.reread(table.start);
    };
    const cell = (_, at) => {
      const isBad = table.bad?.line === line && table.bad.column === at;
      const text = cells[at] ?? "";
      const number = at in numbers && numbers[at] !== text.trim() && make("small", { title: "As it was read" }, `= ${numbers[at]}`);
      return make("td", { className: isBad ? "bad" : roles[at] ? "used" : "" }, text, number, isBad && make("span", { className: "unseen" }, "This cell is bad."));
    };
    const first = make("td", {}, make("label", {}, use, ` ${line}`));
    return make("tr", { className: reason ? "omitted" : "" }, first, ...table.header.map(cell), table.omitted > 0 && make("td", {}, reason));
  }

  showPages({ start, step, count }) {
    const turn = (id, words, to, disabled) => button(words, () => this.reread(to), { id, disabled });
    const turns = [
      turn("earlier", "Earlier rows", Math.max(start - step, 0), start === 0),
      turn("later", "Later rows", start + step, start + step >= count),
      turn("last", "Last rows", count - step, start + step >= count),
    ];
    byId("pages").replaceChildren(...(count > step ? turns : []));
  }
}
