// The grid's elements. Only the rows in view are made, between two spacers, so any number of rows is as quick.

import { fill, make, setChoices } from "../dom.js";
import { HEADER } from "../work/work.js";

const ROW_PIXELS = 30; // as `table.css` has it
const SPARE_ROWS = 8; // above and below those in view
const ROWS_IN_VIEW = 14; // at least
const SAMPLE_ROWS = 200; // that decide a column's width

// In letters.
const NARROWEST = 8;
const NARROWEST_WITH_MENU = 15;
const WIDEST = 36;
const LONGEST_SHOWN = 200;

const ROLES_SHOWN = ["debit", "credit", "capacity", "length", "price", "quantity"];

export class Drawing {
  // `onrole` gets a column and the setting that is chosen for it.
  constructor(holder, onrole) {
    this.holder = holder;
    this.onrole = onrole;
    this.columns = make("colgroup");
    this.head = make("tr", { ariaRowIndex: 1 });
    this.body = make("tbody");
    holder.append(
      make("table", { role: "presentation" }, this.columns, make("thead", {}, this.head), this.body),
    );
    this.head.role = "row";
  }

  // `ticks` has the columns of tick boxes, which stand before the cells.
  show(table, spec, ticks, selection) {
    const shape = JSON.stringify([
      spec.columns,
      ticks.map(({ heading }) => heading),
      table.width,
      table.leftOut > 0,
    ]);
    Object.assign(this, { table, spec, ticks, selection });
    if (shape !== this.shape) this.makeHead();
    this.shape = shape;
    this.holder.ariaRowCount = table.lines.length + 1;
    this.refreshHead();
    this.drawRows();
  }

  get page() {
    return Math.max(Math.floor((this.holder.clientHeight - this.head.offsetHeight) / ROW_PIXELS), 1);
  }

  cellAt(row, column) {
    return document.getElementById(this.idOf(row, column));
  }

  idOf(row, column) {
    return `${this.holder.id}_${row}_${column}`;
  }

  // The row and column of the cell that an element is in.
  placeOf(element) {
    return element.closest("td[id], th[id]")?.id.split("_").slice(1).map(Number);
  }

  scrollToCursor() {
    const { row, column } = this.selection.cursor;
    const holder = this.holder;
    if (row >= 0) {
      const lowest = (row + 1) * ROW_PIXELS + this.head.offsetHeight - holder.clientHeight;
      holder.scrollTop = Math.min(Math.max(holder.scrollTop, lowest), row * ROW_PIXELS);
    }
    const { offsetLeft, offsetWidth } = this.cellAt(-1, column);
    holder.scrollLeft = Math.min(
      Math.max(holder.scrollLeft, offsetLeft + offsetWidth - holder.clientWidth),
      offsetLeft,
    );
    this.drawRows();
  }

  makeHead() {
    const heading = (column, ...children) =>
      make("th", { role: "columnheader", id: this.idOf(-1, column) }, ...children);
    const hasMenus = Object.keys(this.spec.columns).length > 0;
    this.heads = Array.from({ length: this.table.width }, (_, column) => {
      const select = hasMenus && make("select", { onchange: () => this.onrole(column, select.value) });
      const title = make("span");
      return { title, select, element: heading(column, title, select) };
    });
    const ticks = this.ticks.map((tick, place) => heading(place - this.ticks.length, tick.heading));
    const last = make(
      "th",
      { role: "columnheader" },
      this.table.leftOut > 0 ? "Left out because" : make("span", { className: "unseen" }, "Remark"),
    );
    fill(this.head, ...ticks, ...this.heads.map(({ element }) => element), last);
  }

  refreshHead() {
    const { table, spec } = this;
    const widths = this.ticks.map((_, place) => (place ? 8 : 6 + String(table.lines.at(-1) ?? "").length));
    this.heads.forEach(({ title, select }, column) => {
      title.textContent = table.heading(column).slice(0, LONGEST_SHOWN);
      const letters = [HEADER, ...table.lines.slice(0, SAMPLE_ROWS), ...table.lines.slice(-SAMPLE_ROWS)].map(
        (line) => {
          const number = table.view.numbers?.[line]?.[column];
          return table.cell(line, column).length + (number ? number.length + 3 : 0);
        },
      );
      widths.push(
        Math.min(Math.max(select ? NARROWEST_WITH_MENU : NARROWEST, Math.max(...letters) + 3), WIDEST),
      );
      if (!select) return;
      // The reader may find a role that the user cannot give, such as a bank's debits.
      const role = this.roleOf(column);
      const found = role && !(role in spec.columns) ? [[role, role[0].toUpperCase() + role.slice(1)]] : [];
      select.ariaLabel = `What ${table.cell(HEADER, column) || `column ${column + 1}`} is`;
      setChoices(select, [["", "–"], ...Object.entries(spec.columns), ...found], role);
    });
    fill(this.columns, ...widths.map((width) => sized(make("col"), "width", `${width}ch`)), make("col"));
    const total = widths.reduce((sum, width) => sum + width, table.leftOut ? WIDEST : 0);
    this.columns.parentElement.style.minWidth = `${total}ch`;
  }

  roleOf(column) {
    const role = this.table.roleOf(column);
    return role in this.spec.columns || ROLES_SHOWN.includes(role) ? role : "";
  }

  drawRows() {
    const count = this.table.lines.length;
    const inView = Math.max(this.page, ROWS_IN_VIEW);
    const top = Math.min(Math.floor(this.holder.scrollTop / ROW_PIXELS), count - inView);
    const first = Math.max(top - SPARE_ROWS, 0);
    const end = Math.min(first + inView + 2 * SPARE_ROWS, count);
    const spacer = (rows) =>
      rows > 0 && sized(make("tr", { ariaHidden: true }), "height", `${rows * ROW_PIXELS}px`);
    this.roles = this.heads.map((_, column) => this.roleOf(column));
    fill(
      this.body,
      spacer(first),
      ...Array.from({ length: end - first }, (_, place) => this.row(first + place)),
      spacer(count - end),
    );
    this.markSelection();
  }

  markSelection() {
    const { row, column } = this.selection.cursor;
    const cursor = this.cellAt(row, column);
    for (const cell of this.holder.querySelectorAll("td[id], th[id]")) {
      cell.ariaSelected = this.selection.has(...this.placeOf(cell));
      cell.classList.toggle("cursor", cell === cursor);
    }
    if (cursor) this.holder.setAttribute("aria-activedescendant", cursor.id);
    else this.holder.removeAttribute("aria-activedescendant");
  }

  row(row) {
    const table = this.table;
    const line = table.lines[row];
    const cell = (column, className, ...children) =>
      make("td", { role: "gridcell", id: this.idOf(row, column), className }, ...children);
    const ticks = this.ticks.map((tick, place) => {
      const properties = { type: "checkbox", tabIndex: -1, ariaLabel: `${tick.heading} row ${line}` };
      const checked = tick.isSet?.(table, line);
      const box =
        tick.isSet &&
        make("input", { ...properties, checked, disabled: place > 0 && !table.isUsed(line) && !checked });
      return cell(place - this.ticks.length, "ticks", box, place === 0 && ` ${line}`);
    });
    const cells = this.heads.map((_, column) => {
      const isBad = table.isBad(line, column);
      const number = table.view.numbers?.[line]?.[column];
      const classes = [
        isBad ? "bad" : this.roles[column] && "used",
        table.isEdited(line, column) && "edited",
      ];
      const asRead = number && make("small", { title: "As it was read" }, `= ${number}`);
      const element = cell(
        column,
        classes.filter(Boolean).join(" "),
        table.cell(line, column).slice(0, LONGEST_SHOWN),
        asRead,
      );
      if (isBad) element.ariaInvalid = true;
      return element;
    });
    const reason = table.isUsed(line) ? "" : (table.reason(line) ?? "");
    const properties = { role: "row", ariaRowIndex: row + 2, className: table.isUsed(line) ? "" : "omitted" };
    return make(
      "tr",
      properties,
      ...ticks,
      ...cells,
      make("td", { role: "gridcell", title: reason }, reason),
    );
  }
}

function sized(element, side, size) {
  element.style[side] = size;
  return element;
}
