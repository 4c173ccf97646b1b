// When pasted text is edited, its rows and columns move. Ticks and edits must move with them, and never to another row.

import { HEADER } from "./work.js";

const SEPARATORS = ["\t", ";", "|", ","]; // the surest first

// A text's lines, with a rough idea of their cells. Lines count from 1.
class Text {
  constructor(text) {
    this.lines = [null, ...text.split("\n")];
    this.filled = [...this.lines.keys()].filter((line) => this.lines[line]?.trim());
    const top = this.filled.slice(0, 10).map((line) => this.lines[line]);
    const separator = likeliest(SEPARATORS, (each) => top.filter((line) => line.includes(each)).length);
    this.breaks = new RegExp(`[${separator}](?=(?:[^"]*"[^"]*")*[^"]*$)`); // outside quotes
    // Titles may stand above the header, so it is the first of the top lines that has the usual width.
    const rows = top.map((_, place) => this.cells(this.filled[place]));
    this.header = likeliest(rows, (row) => rows.filter(({ length }) => length === row.length).length) ?? [];
  }

  cells(line) {
    return this.lines[line].split(this.breaks).map((cell) => cell.trim());
  }
}

// The first of those with the highest score.
function likeliest(some, scoreOf) {
  const scores = some.map(scoreOf);
  return some[scores.indexOf(Math.max(...scores))];
}

export class Tracing {
  constructor(oldText, newText) {
    this.before = new Text(oldText);
    this.after = new Text(newText);
    this.lines = new Map(); // for each old line that is still there, its new number
    this.traceLines();
  }

  // Whether this is another table, and no correction: fewer than half of its rows were there before.
  get isAnotherTable() {
    const rows = Math.min(this.before.filled.length, this.after.filled.length) - 1;
    const traced = this.lines.size - Number(this.lines.has(this.before.filled[0]));
    return rows > 0 ? 2 * traced < rows : this.lines.size === 0;
  }

  get hasSameHeadings() {
    return this.before.header.join("\t") === this.after.header.join("\t");
  }

  get hasSameColumns() {
    const { header } = this.before;
    return (
      header.length === this.after.header.length &&
      header.every((_, column) => this.columnOf(column) === column)
    );
  }

  traceLines() {
    const { before, after } = this;
    const old = [...before.filled];
    const fresh = [...after.filled];
    const areEqual = (first, second) => before.lines[first] === after.lines[second];
    let start = 0;
    for (; start < Math.min(old.length, fresh.length) && areEqual(old[start], fresh[start]); start++) {
      this.lines.set(old[start], fresh[start]);
    }
    while (Math.min(old.length, fresh.length) > start && areEqual(old.at(-1), fresh.at(-1))) {
      this.lines.set(old.pop(), fresh.pop());
    }

    // Between the common start and end, lines may have changed places, or been retyped.
    const [changed, unclaimed] = this.traceEqual(old.slice(start), fresh.slice(start));
    const oldRuns = runsOf(before.filled, changed, (line) => this.lines.get(line));
    const freshRuns = runsOf(after.filled, unclaimed, (line) => line);
    for (const [above, run] of oldRuns) this.traceRetyped(run, freshRuns.get(above) ?? []);
  }

  // Two runs of changed lines, which stand under the same unchanged one.
  traceRetyped(old, fresh) {
    if (old.length === fresh.length) {
      old.forEach((line, place) => {
        if (this.areOneRow(line, fresh[place], old.length === 1)) this.lines.set(line, fresh[place]);
      });
      return;
    }
    // Rows have come or gone too, so only a name that one row has can tell.
    const named = new Map();
    for (const line of fresh) {
      const [name] = this.after.cells(line);
      named.set(name, named.has(name) ? null : line);
    }
    for (const line of old) {
      const [name] = this.before.cells(line);
      if (named.get(name) && this.areOneRow(line, named.get(name), false))
        this.lines.set(line, named.get(name));
      named.delete(name);
    }
  }

  // Returns the lines of each text that are left.
  traceEqual(old, fresh) {
    const byText = new Map();
    for (const line of fresh.toReversed()) {
      const text = this.after.lines[line];
      if (!byText.has(text)) byText.set(text, []);
      byText.get(text).push(line);
    }
    const changed = [];
    for (const line of old) {
      const now = byText.get(this.before.lines[line])?.pop();
      if (now === undefined) changed.push(line);
      else this.lines.set(line, now);
    }
    return [changed, [...byText.values()].flat().sort((first, second) => first - second)];
  }

  // Columns may have come, gone or moved. One cell may differ if the row keeps its name, or is the only one to change.
  areOneRow(oldLine, newLine, isAlone) {
    const old = this.before.cells(oldLine);
    const fresh = this.after.cells(newLine);
    const lacking = (some, others) => some.filter((cell) => cell && !others.includes(cell)).length;
    const lost = lacking(old, fresh);
    return lost === 0 || lacking(fresh, old) === 0 || (lost === 1 && (isAlone || old[0] === fresh[0]));
  }

  // By its heading. One that is being retyped keeps its place. -1 if it is gone.
  columnOf(column) {
    const old = this.before.header;
    const fresh = this.after.header;
    if (column >= old.length) return column - old.length + fresh.length; // it was added in the grid
    if (old[column] === fresh[column]) return column;
    if (old[column] && fresh.includes(old[column])) return fresh.indexOf(old[column]);
    return old.length === fresh.length && !old.includes(fresh[column]) ? column : -1;
  }

  // The sheet's marks in their new places, and whether any had nowhere to go.
  movedMarks(sheet) {
    const firstAdded = this.after.lines.length;
    const added = sheet.added.map((line, place) => [line, firstAdded + place]);
    const moves = new Map([...this.lines, [HEADER, HEADER], ...added]);
    let isAnyLost = false;
    const moved = (record, newKeyOf, newValueOf = (value) => value) => {
      const pairs = Object.entries(record).map(([key, value]) => [
        newKeyOf(Number(key)) ?? -1,
        value,
        Number(key),
      ]);
      const kept = pairs.filter(([key]) => key >= 0);
      isAnyLost ||= kept.length < pairs.length;
      return Object.fromEntries(kept.map(([key, value, oldKey]) => [key, newValueOf(value, oldKey)]));
    };
    const byLine = (record, newValueOf) => moved(record, (line) => moves.get(line), newValueOf);
    const cells = byLine(sheet.cells, (row, line) => moved(row, (column) => this.placeOfEdit(line, column)));
    const deleted = Object.keys(byLine(Object.fromEntries(sheet.deleted.map((line) => [line, true])))).map(
      Number,
    );
    const marks = { used: byLine(sheet.used), marks: byLine(sheet.marks), cells, deleted };
    return { marks: { ...marks, added: added.map(([, line]) => line) }, isAnyLost };
  }

  // An edit gives way if its cell has now been corrected in the text.
  placeOfEdit(line, column) {
    const place = this.columnOf(column);
    if (place < 0 || !this.lines.has(line)) return place;
    return (this.before.cells(line)[column] ?? "") === (this.after.cells(this.lines.get(line))[place] ?? "")
      ? place
      : -1;
  }
}

// The changed lines in runs, each by the new number of the unchanged line above it, or by 0 at the top.
function runsOf(lines, changed, newNumberOf) {
  const isChanged = new Set(changed);
  const runs = new Map();
  let above = 0;
  for (const line of lines) {
    if (!isChanged.has(line)) above = newNumberOf(line);
    else if (runs.has(above)) runs.get(above).push(line);
    else runs.set(above, [line]);
  }
  return runs;
}
