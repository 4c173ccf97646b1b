// One of a job's tables: where it is given, its grid, how it was read, and the controls for reading it.

import { byId, counted, fill, reveal, showMessage } from "../dom.js";
import * as server from "../server.js";
import { Fields } from "../settings/fields.js";
import { isGiven, isSame, requestToView } from "../work/orders.js";
import { digestOf } from "../work/sources.js";
import { NO_SHEET, isEdited, withSetting, withSheet } from "../work/work.js";
import { FilterMaker } from "./filters.js";
import { blankSheet, withFile, withText } from "./giving.js";
import { Grid } from "./grid.js";
import { Table } from "./table.js";

const TYPING_MS = 250; // of quiet, before the table is read again

export class Panel {
  // `prefix` starts the ids of its elements. `page` has the `desk` and the `troubles`, and is told of files and views.
  constructor(prefix, page) {
    this.part = (id) => byId(prefix + id);
    this.page = page;
    this.desk = page.desk;
    this.reading = new AbortController();
    this.grid = new Grid(this.part("sheet"), this);
    this.filterMaker = new FilterMaker(this.part("filter"), (condition) => this.set(this.settingFor("where"), condition));

    this.part("file").onchange = ({ target }) => {
      if (target.files.length) page.takeFile(target.files[0], this);
      target.value = "";
    };
    this.part("paste").oninput = ({ target }) => this.takeText(target.value);
    this.part("blank").onclick = () => this.replace({ sheet: blankSheet(this.spec) });
    this.part("remove").onclick = () => this.replace({ sheet: NO_SHEET, notice: "The table was removed." });
    this.part("add-row").onclick = () => this.grid.addRow();
    this.part("add-column").onclick = () => this.grid.addColumn();
    this.part("delete-rows").onclick = () => this.grid.deleteRows();
    this.part("undo").onclick = () => this.desk.undo();
    this.part("redo").onclick = this.part("bring-back").onclick = () => this.desk.redo();
  }

  get sheet() {
    return this.desk.work.sheets[this.spec.key];
  }

  // For another job, or another work. Without a `spec`, the job has no such table.
  open(spec) {
    this.grid.reset();
    this.spec = spec;
    this.part("panel").hidden = !spec;
    this.forgetView();
    this.earlierText = null;
    this.say(null);
    if (!spec) return;
    this.part("table-title").textContent = spec.isRequired ? spec.title : `${spec.title} (optional)`;
    this.part("needs").textContent = spec.about;
    this.part("sheet").ariaLabel = spec.title;
    this.part("paste").ariaLabel = `${spec.title}: cells from a spreadsheet`;
    this.part("giving").open = spec.isRequired || Boolean(this.sheet.source);
    const onchange = (field, value) => {
      if (field.plain === "sheet") this.set(field.setting, value);
      else this.change({ reading: { ...this.sheet.reading, [field.setting]: value } }, field.setting);
    };
    this.fields = [new Fields(this.part("sifting"), spec.sifting, onchange, ["by"]), new Fields(this.part("reading"), spec.reading, onchange, ["sheet"])];
    this.part("sifting").parentElement.hidden = !spec.sifting.length;
    this.part("reading").parentElement.hidden = !spec.reading.length;
  }

  forgetView() {
    this.reading.abort();
    clearTimeout(this.timer);
    this.asked = this.view = this.table = this.refusal = null;
  }

  // Changes

  change(changes, kind = null) {
    this.desk.change(withSheet(this.desk.work, this.spec.key, changes), kind);
  }

  set(setting, value) {
    this.desk.change(withSetting(this.desk.job, this.desk.work, setting, value));
  }

  settingFor(plain) {
    return [...this.spec.sifting, ...this.spec.reading].find((field) => field.plain === plain).setting;
  }

  setRole(column, setting) {
    const before = this.table.roleOf(column);
    const { columns, optionalColumns } = this.spec;
    const wasFound = before && !(before in this.sheet.columns) && !optionalColumns.includes(before);
    this.change(this.table.withRole(column, setting in columns ? setting : "", optionalColumns));
    if (wasFound && !setting) this.say(`Some column has to be that. Mark another one, or ignore this one under “Filter or group the rows”.`, false);
  }

  takeSource(source) {
    this.replace(withFile(this.sheet, source));
  }

  takeText(text) {
    const { source } = this.sheet;
    if (source) this.earlierText = source.text === undefined ? null : source;
    if (!text.trim()) return this.change({ source: null }, "text");
    const given = withText(this.spec, this.sheet, this.earlierText, text);
    if (given.isNew && this.desk.isExample) {
      this.page.leaveExample();
      return this.replace(withText(this.spec, this.sheet, null, text));
    }
    this.change(given.sheet, given.isNew && source ? null : "text");
    if (given.notice || given.isNew) this.say(given.notice);
  }

  replace({ sheet, notice }) {
    this.forgetView();
    this.grid.reset();
    this.part("giving").open = true;
    this.change(sheet);
    this.say(notice);
  }

  say(notice, canBeUndone = true) {
    const undo = () => {
      this.say(null);
      this.desk.undo();
    };
    const remedies = [{ words: "OK", act: () => this.say(null) }];
    showMessage(this.part("notice"), notice || null, canBeUndone ? [{ words: "Undo", act: undo }, ...remedies] : remedies);
  }

  // Showing

  show() {
    if (!this.spec) return;
    const { source } = this.sheet;
    const paste = this.part("paste");
    const text = source?.isBlank ? "" : (source?.text ?? "");
    if (paste.value !== text && (text || paste.value.trim())) paste.value = text;
    this.part("read").hidden = this.part("remove").hidden = !source;
    this.part("blank").hidden = Boolean(source);
    this.part("bring-back").hidden = Boolean(source) || !this.desk.history.future.at(-1)?.sheets[this.spec.key].source;
    if (!source) return this.forgetView();
    this.askIfChanged();
    this.showGrid();
    this.showTrouble();
    this.showControls();
    this.part("read-summary").textContent = this.summary();
    const notes = (this.view?.notes ?? []).map(({ text, offers }) => this.page.noteOf(text, offers));
    fill(this.part("read-notes"), ...notes);
  }

  askIfChanged() {
    const request = requestToView(this.desk.job, this.desk.work, this.spec);
    if (isSame(request.signature, this.asked)) return;
    const { source } = this.sheet;
    this.reading.abort();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.ask(request, source), this.asked ? TYPING_MS : 0);
    this.asked = request.signature;
    this.isReading = true;
  }

  async ask(request, source) {
    const { signal } = (this.reading = new AbortController());
    const hadTrouble = this.view?.trouble?.text;
    let view = null;
    try {
      for await (const message of server.send(request, signal)) view = message.view ?? view;
      this.refusal = view ? null : new server.Refusal("It could not be read. The computer may be short of memory.").trouble;
    } catch (error) {
      if (signal.aborted) return;
      if (!error.trouble) throw error;
      this.refusal = error.trouble;
    }
    if (signal.aborted) return;
    this.view = view && { ...view, of: digestOf(source) };
    this.isReading = false;
    this.page.show();
    const isInUse = this.part("sheet").contains(document.activeElement);
    if (view?.trouble && view.trouble.text !== hadTrouble && !isInUse) this.goToBadCell(0, false);
  }

  // While new text is being read, the old rows stay in view, but their lines may no longer be the text's.
  showGrid() {
    const isCurrent = this.view?.of === digestOf(this.sheet.source);
    this.part("sheet").hidden = this.part("tools").hidden = !this.view;
    this.part("sheet").inert = this.part("tools").inert = !isCurrent;
    this.part("undo").ariaDisabled = !this.desk.history.past.length;
    this.part("redo").ariaDisabled = !this.desk.history.future.length;
    if (!this.view) this.table = null;
    if (!isCurrent || (this.table?.view === this.view && this.table.sheet === this.sheet)) return;
    this.table = new Table(this.view, this.sheet);
    this.grid.show(this.table, this.spec);
  }

  // Each column's name in a setting, with its heading.
  get columns() {
    return this.table ? this.table.view.references.map((name, column) => [name, this.table.heading(column)]) : [];
  }

  showControls() {
    const choices = {
      by: [["", "As the job does by itself"], ["none", "No groups"], ...this.columns],
      sheet: [["", "Detect it"], ...(this.view?.sheets.length > 1 ? this.view.sheets.map((name) => [name, name]) : [])],
    };
    for (const fields of this.fields) fields.show(this.sheet.reading, choices);
    this.part("filter").hidden = !this.table;
    if (this.table) this.filterMaker.show(this.table, this.columns);
  }

  summary() {
    const { name } = this.sheet.source;
    if (this.isReading) return `Reading ${name}…`;
    if (!this.table) return `${name} is not read yet.`;
    const { lines, leftOut, view } = this.table;
    const unseen = view.count - view.lines.length;
    const marked = Object.entries(this.spec.marks).map(([setting, heading]) => [Object.values(this.sheet.marks).filter((mark) => mark === setting).length, heading]);
    return [
      `${name}: ${counted(lines.length + unseen, "row")}${leftOut ? `, of which ${leftOut.toLocaleString("en")} left out` : ""}.`,
      ...marked.map(([count, heading]) => count > 0 && `${heading}: ${counted(count, "row")}.`),
      unseen > 0 && `The grid shows the first ${view.lines.length.toLocaleString("en")}.`,
      view.width > view.header.length && `It shows the first ${view.header.length} columns.`,
      isEdited(this.sheet) && !this.sheet.source.isBlank && "It has edits, which your own file or text does not.",
    ].filter(Boolean).join(" ");
  }

  // Errors

  get trouble() {
    return isGiven(this.sheet) ? (this.refusal ?? this.view?.trouble) : null;
  }

  showTrouble() {
    const trouble = this.trouble;
    if (!trouble) return showMessage(this.part("read-error"), null);
    const remedies = this.page.troubles.remedies(trouble);
    const cells = this.table?.badCells ?? [];
    const lines = [...new Set(cells.map(([line]) => line))];
    const canSkip = this.spec.skip && !trouble.offers.some(({ setting }) => setting === this.spec.skip);
    if (canSkip && trouble.line && lines.length <= 1) remedies.push({ words: `Untick row ${trouble.line}`, act: () => this.set(this.spec.skip, trouble.line) });
    if (this.spec.skip && lines.length > 1) remedies.push({ words: `Untick all ${counted(lines.length, "such row")}`, act: () => this.change(this.table.withUse(lines, false)) });
    if (cells.length) remedies.unshift({ words: cells.length > 1 ? "Go to the next bad cell" : "Go to the cell", act: () => this.goToBadCell(this.nextBad, true) });
    const more = cells.length > 1 ? `. ${counted(cells.length, "cell")} are marked.` : "";
    showMessage(this.part("read-error"), trouble.text + more, remedies);
  }

  goToBadCell(place, takesFocus) {
    const cells = this.table?.badCells ?? [];
    if (!cells.length) return;
    const [line, column] = cells[(place ?? 0) % cells.length];
    this.nextBad = takesFocus ? (place ?? 0) + 1 : 0;
    this.goTo(line, column, takesFocus);
  }

  goTo(line, column, takesFocus = true) {
    const row = this.table?.lines.indexOf(line) ?? -1;
    if (row >= 0) this.grid.goTo(row, column ?? 0, takesFocus);
  }

  // For an error of a search. One that reading has found too is there already.
  showError(trouble) {
    if (this.trouble?.text === trouble.text) return reveal(this.part("read-error"));
    this.page.troubles.show(trouble, this.ownControl);
    if (trouble.line !== null) this.goTo(trouble.line, trouble.column, false);
  }

  get ownControl() {
    return { error: this.part("table-error") };
  }

  controlFor(setting) {
    if (!this.spec) return null;
    const clearing = (words) => ({ words, act: () => this.set(setting, "") });
    if (setting === this.spec.key) {
      const remedy = isGiven(this.sheet) && !this.spec.isRequired && { words: `Remove “${this.spec.title}”`, act: this.part("remove").onclick };
      return { input: this.part("paste"), label: this.spec.title, ...this.ownControl, remedy };
    }
    if (setting in this.spec.columns) {
      const isSet = setting in this.sheet.columns;
      return { ...this.ownControl, isSet, remedy: isSet && clearing(`Let Tupik find “${this.spec.columns[setting]}”`) };
    }
    if (setting in this.spec.marks) {
      const marks = Object.fromEntries(Object.entries(this.sheet.marks).filter(([, mark]) => mark !== setting));
      return { ...this.ownControl, isSet: true, remedy: { words: `Clear every “${this.spec.marks[setting]}”`, act: () => this.change({ marks }) } };
    }
    if (setting === this.spec.skip && !this.view && Object.keys(this.sheet.used).length) {
      return { ...this.ownControl, remedy: { words: "Tick every row again", act: () => this.change({ used: {} }) } };
    }
    const control = this.fields.map((fields) => fields.controlFor(setting)).find(Boolean);
    if (!control) return null;
    const isSet = Boolean(this.sheet.reading[setting]);
    return { ...control, label: control.field.label, isSet, remedy: isSet && clearing(`Clear “${control.field.label}”`) };
  }
}

// The side table's elements are a copy of the main one's.
export function copyOfPanel(panel, prefix) {
  const copy = panel.cloneNode(true);
  for (const element of [copy, ...copy.querySelectorAll("[id]")]) element.id = prefix + element.id;
  for (const name of ["aria-labelledby", "aria-describedby"]) {
    for (const element of [copy, ...copy.querySelectorAll(`[${name}]`)]) {
      if (element.hasAttribute(name)) element.setAttribute(name, prefix + element.getAttribute(name));
    }
  }
  copy.querySelector("input[type=file]").value = copy.querySelector("textarea").value = "";
  return copy;
}
