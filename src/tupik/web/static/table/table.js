// What the grid shows: the server's view of a sheet, with the user's edits laid over it at once.
//
// A *row* is a place in the grid, and a *line* the number that the file gives it. Each change gives the
// fields of the sheet that differ.

import { HEADER, without } from "../work/work.js";

export const MOST_COLUMNS = 200;

const indexes = new WeakMap();

function indexOf(view) {
  if (!indexes.has(view)) {
    indexes.set(view, {
      places: new Map(view.lines.map((line, place) => [line, place])),
      reasons: new Map(view.omitted.flatMap(([reason, lines]) => lines.map((line) => [line, reason]))),
      bad: new Map(Object.entries(view.bad).map(([column, lines]) => [Number(column), new Set(lines)])),
    });
  }
  return indexes.get(view);
}

export class Table {
  constructor(view, sheet) {
    this.view = view;
    this.sheet = sheet;
    this.index = indexOf(view);
    const deleted = new Set(sheet.deleted);
    this.lines = [...view.lines.filter((line) => !deleted.has(line)), ...sheet.added];
    this.width = view.header.length;
    for (const cells of Object.values(sheet.cells)) {
      for (const column of Object.keys(cells))
        this.width = Math.max(this.width, Math.min(Number(column) + 1, MOST_COLUMNS));
    }
  }

  // The header is row -1.
  lineAt(row) {
    return row < 0 ? HEADER : this.lines[row];
  }

  original(line, column) {
    return (line === HEADER ? this.view.header : this.view.rows[this.index.places.get(line)])?.[column] ?? "";
  }

  cell(line, column) {
    return this.sheet.cells[line]?.[column] ?? this.original(line, column);
  }

  heading(column) {
    return this.cell(HEADER, column) || `Column ${column + 1}`;
  }

  isEdited(line, column) {
    return this.sheet.cells[line]?.[column] !== undefined;
  }

  isBad(line, column) {
    return Boolean(this.index.bad.get(column)?.has(line)) && this.isUsed(line);
  }

  // Each as its line and column, from the top.
  get badCells() {
    const cells = [...this.index.bad].flatMap(([column, lines]) => [...lines].map((line) => [line, column]));
    return cells.sort(([first], [second]) => first - second);
  }

  reason(line) {
    return this.index.reasons.get(line);
  }

  // A tick counts at once, until the server has had its say: a row that a filter leaves out cannot be kept.
  isUsed(line) {
    const [ticked, known] = [this.sheet.used[line], this.view.used[line]];
    return ticked === known ? !this.reason(line) : (ticked ?? !known);
  }

  get leftOut() {
    return this.index.reasons.size;
  }

  // With a block of texts from this row and column on. Rows are added for what runs past the end.
  withBlock(firstRow, firstColumn, block) {
    const added = this.withMoreRows(firstRow + block.length - this.lines.length).added;
    const lines = [...this.lines, ...added.slice(this.sheet.added.length)];
    const cells = { ...this.sheet.cells };
    block.forEach((texts, down) => {
      const line = firstRow + down < 0 ? HEADER : lines[firstRow + down];
      const edited = { ...cells[line] };
      texts.forEach((text, across) => {
        const column = firstColumn + across;
        const keepsItsColumn = line === HEADER && column >= this.view.header.length;
        if (text === this.original(line, column) && !keepsItsColumn) delete edited[column];
        else edited[column] = text;
      });
      if (Object.keys(edited).length) cells[line] = edited;
      else delete cells[line];
    });
    return { cells, added };
  }

  withMoreRows(count) {
    const last = Math.max(
      this.view.lastLine,
      this.sheet.added.at(-1) ?? 0,
      this.sheet.source.text?.trimEnd().split("\n").length ?? 1,
    );
    return {
      added: [
        ...this.sheet.added,
        ...Array.from({ length: Math.max(count, 0) }, (_, place) => last + 1 + place),
      ],
    };
  }

  withoutRows(lines) {
    const gone = new Set(lines);
    const added = new Set(this.sheet.added);
    const kept = (record, stays = () => false) =>
      Object.fromEntries(Object.entries(record).filter(([line]) => !gone.has(Number(line)) || stays(line)));
    return {
      cells: kept(this.sheet.cells),
      marks: kept(this.sheet.marks),
      // A row of the file that is unticked stays so, since it may be one that cannot be parsed.
      used: kept(this.sheet.used, (line) => !added.has(Number(line)) && !this.sheet.used[line]),
      added: this.sheet.added.filter((line) => !gone.has(line)),
      deleted: [...this.sheet.deleted, ...lines.filter((line) => !added.has(line))],
    };
  }

  // To tick a row again takes back the unticking, and the other way round. A row that is not used has no mark.
  withUse(lines, isUsed) {
    const used = { ...this.sheet.used };
    const marks = { ...this.sheet.marks };
    for (const line of lines.filter((each) => this.isUsed(each) !== isUsed)) {
      if (line in used) delete used[line];
      else used[line] = isUsed;
      if (!isUsed) delete marks[line];
    }
    return { used, marks };
  }

  withMark(lines, setting, isSet) {
    const marks = { ...this.sheet.marks };
    for (const line of lines) {
      if (isSet && this.isUsed(line)) marks[line] = setting;
      else if (marks[line] === setting) delete marks[line];
    }
    return { marks };
  }

  // The user's choice where there is one, since the server's view of it comes a moment later.
  roleOf(column) {
    const { roles, references } = this.view;
    const chosen = Object.entries(this.sheet.columns).find(
      ([, name]) => name === references[column] || name === String(column + 1),
    );
    if (chosen) return chosen[0];
    const found = roles?.[column] ?? "";
    const asked = this.sheet.columns[found];
    return asked === "none" || references.includes(asked) ? "" : found;
  }

  // A column goes by its name, so that it keeps its role when others come or go.
  withRole(column, setting, optional) {
    const before = this.roleOf(column);
    const columns = without(this.sheet.columns, before);
    if (optional.includes(before)) columns[before] = "none";
    if (setting) columns[setting] = this.view.references[column] ?? String(column + 1);
    return { columns };
  }

  // The user's choices follow a column whose heading is edited.
  withRolesAfter(cells) {
    const columns = { ...this.sheet.columns };
    for (const [setting, name] of Object.entries(columns)) {
      const column = this.view.references.indexOf(name);
      if (column >= 0 && cells[HEADER]?.[column] !== this.sheet.cells[HEADER]?.[column])
        columns[setting] = String(column + 1);
    }
    return { columns };
  }
}
