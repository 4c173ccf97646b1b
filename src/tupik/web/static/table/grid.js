// What the keys, the pointer and the clipboard do in the grid.
//
// The focus stays on the grid itself, since the cell under the cursor may be scrolled away and unmade.

import { make } from "../dom.js";
import { blockIn, textOf } from "./clipboard.js";
import { Drawing } from "./drawing.js";
import { Selection } from "./selection.js";
import { MOST_COLUMNS } from "./table.js";

export class Grid {
  // `owner` is told to `edit` fields of the sheet, to `setRole`, and to `say` why something was not done.
  constructor(holder, owner) {
    this.holder = holder;
    this.owner = owner;
    this.selection = new Selection();
    this.drawing = new Drawing(holder, (column, setting) => owner.setRole(column, setting));
    this.editor = make("input", { className: "editor", hidden: true, autocomplete: "off" });
    this.edited = null; // the cell that the editor is open on
    this.tabbedFrom = null; // the column at which the user began to fill a row
    holder.append(this.editor);

    holder.onscroll = () => this.table && this.drawing.drawRows();
    holder.onmousedown = (event) => this.press(event);
    holder.onclick = (event) => this.click(event);
    holder.addEventListener("keydown", (event) => event.target === holder && this.key(event));
    this.editor.onkeydown = (event) => this.keyInEditor(event);
    addEventListener("beforeunload", () => this.closeEditor(true), { capture: true }); // before the work is kept
    this.editor.onblur = () => this.closeEditor(true);
    for (const kind of ["copy", "cut", "paste"]) {
      document.addEventListener(kind, (event) => document.activeElement === holder && this[kind](event));
    }
  }

  show(table, spec) {
    this.table = table;
    this.ticks = ticksOf(spec);
    this.selection.setLimits({
      firstColumn: -this.ticks.length,
      rows: table.lines.length,
      columns: table.width,
    });
    if (this.selection.cursor.row < 0 && document.activeElement !== this.holder && !this.edited)
      this.selection.moveTo(0, 0);
    this.drawing.show(table, spec, this.ticks, this.selection);
  }

  // For another table.
  reset() {
    this.closeEditor(false);
    this.tabbedFrom = null;
    this.selection.moveTo(0, 0);
    this.holder.scrollTo(0, 0);
  }

  goTo(row, column, takesFocus = true) {
    this.selection.moveTo(row, column);
    this.drawing.scrollToCursor();
    if (takesFocus) this.holder.focus();
  }

  addRow() {
    this.tabbedFrom = null;
    this.owner.edit(this.table.withMoreRows(1));
    this.goTo(Infinity, 0);
  }

  addColumn() {
    if (!this.hasRoomFor(this.table.width + 1)) return;
    this.owner.edit(this.table.withBlock(-1, this.table.width, [[""]]));
    this.goTo(-1, Infinity);
    this.openEditor();
  }

  deleteRows() {
    const { rows } = this.selection;
    if (this.selectedLines.length) this.owner.edit(this.table.withoutRows(this.selectedLines));
    this.goTo(Math.max(rows[0], 0), this.selection.cursor.column);
  }

  get selectedLines() {
    return this.selection.rows.filter((row) => row >= 0).map((row) => this.table.lines[row]);
  }

  // The pointer

  press(event) {
    const place = this.drawing.placeOf(event.target);
    if (!place || event.target.closest("select")) return;
    const { row, column } = this.selection.cursor;
    this.wasAtCursor = document.activeElement === this.holder && place[0] === row && place[1] === column;
    event.preventDefault(); // which would select the text, and focus a tick box that is soon unmade
    this.holder.focus({ preventScroll: true });
    this.tabbedFrom = null;
    this.selection.moveTo(...place, event.shiftKey);
    this.drawing.markSelection();
  }

  // A second click edits, so that a double click does, and so does a second tap.
  click(event) {
    if (!this.drawing.placeOf(event.target) || event.target.closest("select")) return;
    if (event.target.type === "checkbox") {
      const [row, column] = this.drawing.placeOf(event.target);
      if (!this.selection.has(row, column)) this.selection.moveTo(row, column);
      this.toggle();
    } else if (this.wasAtCursor && !event.shiftKey) {
      this.openEditor();
    }
  }

  // The keys

  key(event) {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
    const isDeleting = event.key === "Delete" || event.key === "Backspace";
    const isOnATick = this.selection.cursor.column < 0;
    if (this.selection.moveBy(event, this.drawing.page)) {
      this.tabbedFrom = null;
      this.drawing.scrollToCursor();
    } else if (
      this.tabbedFrom !== null &&
      !isCommand &&
      !event.shiftKey &&
      ["Tab", "Enter"].includes(event.key)
    ) {
      this.goOn(event.key);
    } else if (isCommand && event.key === "Enter") this.addRow();
    else if (isCommand && isDeleting) this.deleteRows();
    else if (isCommand && event.key === "a") this.selectAll();
    else if (isDeleting) this.clear();
    else if (event.key === " " || (isOnATick && event.key === "Enter")) this.toggle();
    else if (event.key === "Enter" || event.key === "F2") this.openEditor();
    else {
      // The letter itself then goes to the editor, which is how accents and other scripts get there too.
      if (!isCommand && (event.key.length === 1 || ["Dead", "Process"].includes(event.key)))
        this.openEditor("");
      return;
    }
    event.preventDefault();
  }

  keyInEditor(event) {
    const back = event.shiftKey ? -1 : 1;
    const steps = { Enter: [back, 0], Tab: [0, back], ArrowUp: [-1, 0], ArrowDown: [1, 0], Escape: [0, 0] };
    if (event.isComposing || !Object.hasOwn(steps, event.key)) return;
    event.preventDefault();
    const [down, across] = steps[event.key];
    const { row, column } = this.edited;
    this.closeEditor(event.key !== "Escape");
    if (event.key === "Tab") this.tabbedFrom ??= column;
    else if (event.key !== "Enter") this.tabbedFrom = null;
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.addRow();
    else if (this.tabbedFrom !== null && !event.shiftKey) this.goOn(event.key);
    else this.goTo(row + down, Math.max(column + across, 0));
  }

  // As in a spreadsheet: after Tab, Enter goes back to where the row was begun, and so does Tab at the row's end.
  goOn(key) {
    const { row, column } = this.selection.cursor;
    if (key === "Tab" && column + 1 < this.table.width) return this.goTo(row, column + 1);
    if (row + 1 === this.table.lines.length) this.owner.edit(this.table.withMoreRows(1));
    this.goTo(row + 1, this.tabbedFrom);
    this.tabbedFrom = null;
  }

  selectAll() {
    this.selection.moveTo(Infinity, Infinity);
    this.selection.moveTo(-1, 0, true);
    this.drawing.markSelection();
  }

  // Changes

  toggle() {
    const { row, column } = this.selection.cursor;
    const tick = this.ticks.at(column < 0 ? column : 0);
    if (row < 0 || !tick.isSet) return;
    this.owner.edit(tick.set(this.table, this.selectedLines, !tick.isSet(this.table, this.table.lines[row])));
  }

  openEditor(text = null) {
    const { row, column } = this.selection.cursor;
    if (column < 0) return;
    this.goTo(row, column, false);
    const line = this.table.lineAt(row);
    const cell = this.drawing.cellAt(row, column).getBoundingClientRect();
    const frame = this.holder.getBoundingClientRect();
    Object.assign(this.editor.style, {
      left: `${cell.left - frame.left - this.holder.clientLeft + this.holder.scrollLeft}px`,
      top: `${cell.top - frame.top - this.holder.clientTop + this.holder.scrollTop}px`,
      width: `${cell.width}px`,
    });
    this.editor.ariaLabel =
      row < 0 ? `Heading of column ${column + 1}` : `${this.table.heading(column)}, row ${line}`;
    this.editor.value = this.table.cell(line, column);
    this.edited = { row, column, before: this.editor.value };
    if (text !== null) this.editor.value = text;
    this.editor.hidden = false;
    this.editor.focus({ preventScroll: true });
    if (text === null) this.editor.select();
  }

  closeEditor(isKept) {
    const edited = this.edited;
    if (!edited) return;
    this.edited = null;
    this.editor.hidden = true;
    if (isKept && this.editor.value !== edited.before)
      this.write(edited.row, edited.column, [[this.editor.value]]);
  }

  write(row, column, block) {
    const changes = this.table.withBlock(row, column, block);
    this.owner.edit({ ...changes, ...this.table.withRolesAfter(changes.cells) });
  }

  clear() {
    const { rows, columns } = this.selection;
    if (columns.length)
      this.write(
        rows[0],
        columns[0],
        rows.map(() => columns.map(() => "")),
      );
  }

  hasRoomFor(columns) {
    if (columns > MOST_COLUMNS)
      this.owner.say(`The grid holds ${MOST_COLUMNS} columns at most, so nothing was changed.`);
    return columns <= MOST_COLUMNS;
  }

  // The clipboard

  copy(event) {
    const { rows, columns } = this.selection;
    const block = rows.map((row) => columns.map((column) => this.table.cell(this.table.lineAt(row), column)));
    event.clipboardData.setData("text/plain", textOf(block));
    event.preventDefault();
  }

  cut(event) {
    this.copy(event);
    this.clear();
  }

  // One cell fills the selection. A larger block starts at its corner.
  paste(event) {
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    if (!text) return;
    const { rows, columns } = this.selection;
    const left = columns[0] ?? 0;
    let block = blockIn(text);
    if (block.length === 1 && block[0].length === 1 && columns.length)
      block = rows.map(() => columns.map(() => block[0][0]));
    const width = block.reduce((widest, cells) => Math.max(widest, cells.length), 0);
    if (this.hasRoomFor(left + width)) this.write(rows[0], left, block);
  }
}

// The first column has the rows' numbers, and their ticks if rows can be left out.
function ticksOf(spec) {
  const use = {
    heading: "Use",
    isSet: (table, line) => table.isUsed(line),
    set: (table, lines, isSet) => table.withUse(lines, isSet),
  };
  const marks = Object.entries(spec.marks).map(([setting, heading]) => ({
    heading,
    isSet: (table, line) => table.sheet.marks[line] === setting,
    set: (table, lines, isSet) => table.withMark(lines, setting, isSet),
  }));
  return [spec.skip ? use : { heading: "Row" }, ...marks];
}
