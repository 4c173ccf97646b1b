// One of a job's tables: its grid, how the server has read it, and the controls for reading it.

import { byId, counted, fill } from "../dom.js";
import * as server from "../server.js";
import { Fields } from "../settings/fields.js";
import { isSame, requestToView } from "../work/orders.js";
import { digestOf } from "../work/sources.js";
import { isEdited, isMarked, withSetting, withSheet } from "../work/work.js";
import { Entrance } from "./entrance.js";
import { Faults } from "./faults.js";
import { FilterMaker } from "./filters.js";
import { Grid } from "./grid.js";
import { Table } from "./table.js";

const TYPING_MS = 250; // of quiet, before the table is read again

export class Panel {
  // `prefix` starts the ids of its elements. `page` has the `desk` and the `troubles`, and takes files.
  constructor(prefix, page) {
    this.part = (id) => byId(prefix + id);
    this.page = page;
    this.desk = page.desk;
    this.reading = new AbortController();
    this.entrance = new Entrance(this);
    this.faults = new Faults(this);
    this.grid = new Grid(this.part("sheet"), this);
    this.filterMaker = new FilterMaker(this.part("filter"), (condition) =>
      this.set(this.settingFor("where"), condition),
    );

    this.part("add-row").onclick = () => this.grid.addRow();
    this.part("add-column").onclick = () => this.grid.addColumn();
    this.part("delete-rows").onclick = () => this.grid.deleteRows();
    this.part("undo").onclick = () => this.desk.undo();
    this.part("redo").onclick = () => this.desk.redo();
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
    if (!spec) return;
    this.entrance.open();
    this.part("sheet").ariaLabel = spec.title;
    const onchange = ({ plain, setting }, value) => {
      if (plain === "sheet") this.set(setting, value);
      else this.change({ reading: { ...this.sheet.reading, [setting]: value } }, setting);
    };
    this.fields = [
      new Fields(this.part("sifting"), spec.sifting, onchange, ["by"]),
      new Fields(this.part("reading"), spec.reading, onchange, ["sheet"]),
    ];
    this.part("sifting").parentElement.hidden = !spec.sifting.length;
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

  // A change in the grid is to one sheet of a workbook, which must not be left to be detected again.
  edit(changes) {
    const { sheet, sheets } = this.view;
    const pinned = sheets.length > 1 && {
      reading: { ...this.sheet.reading, [this.settingFor("sheet")]: sheet },
    };
    this.change({ ...changes, ...pinned });
  }

  set(setting, value) {
    const before = this.sheet;
    this.desk.change(withSetting(this.desk.job, this.desk.work, setting, value));
    if (isMarked(before) && !isMarked(this.sheet))
      this.say("The other sheet's ticks and edits are not used for this one.", before);
  }

  settingFor(plain) {
    return [...this.spec.sifting, ...this.spec.reading].find((field) => field.plain === plain).setting;
  }

  setRole(column, setting) {
    const before = this.table.roleOf(column);
    const { columns, optionalColumns } = this.spec;
    const wasFound = before && !(before in this.sheet.columns) && !optionalColumns.includes(before);
    this.edit(this.table.withRole(column, setting in columns ? setting : "", optionalColumns));
    if (wasFound && !setting)
      this.say("Some column has to be that. Mark another one, or ignore this one under the filters.");
  }

  // `before` is a sheet that the user may want back.
  say(text, before = null) {
    this.desk.setNotice(this.spec.key, text ? { text, before } : null);
  }

  // Reading

  askIfChanged() {
    const request = requestToView(this.desk.job, this.desk.work, this.spec);
    if (isSame(request.signature, this.asked)) return;
    const about = { of: this.identity, used: this.sheet.used };
    this.reading.abort();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.ask(request, about), this.asked ? TYPING_MS : 0);
    this.asked = request.signature;
    this.isReading = true;
  }

  // What decides which row has which line. A sheet that was detected is the same one when it is named.
  get identity() {
    return { source: digestOf(this.sheet.source), sheet: this.sheet.reading[this.settingFor("sheet")] ?? "" };
  }

  async ask(request, about) {
    const { signal } = (this.reading = new AbortController());
    const hadTrouble = this.view?.trouble?.text;
    const hadUsed = this.view?.used ?? about.used;
    let view = null;
    let refusal = new server.Refusal("It could not be read. The computer may be short of memory.").trouble;
    try {
      for await (const message of server.send(request, signal)) view = message.view ?? view;
    } catch (error) {
      if (!error.trouble && !signal.aborted) throw error;
      refusal = error.trouble;
    }
    if (signal.aborted) return;
    this.refusal = view ? null : refusal;
    this.view = view && { ...view, ...about };
    this.isReading = false;
    this.page.show();
    if (!this.table) return;

    const isInUse = this.part("sheet").contains(document.activeElement);
    if (view.trouble && view.trouble.text !== hadTrouble && !isInUse) this.faults.scrollToFirstBadCell();
    if (this.wantsFocus) this.part("sheet").focus();
    this.wantsFocus = false;
    const refused = Object.keys(about.used).find(
      (line) => about.used[line] && !hadUsed[line] && this.table.reason(Number(line)),
    );
    if (refused) this.say(`Row ${refused} stays out: ${this.table.reason(Number(refused))}.`);
  }

  // Showing

  show() {
    if (!this.spec) return;
    this.entrance.show();
    this.part("read").hidden = !this.sheet.source;
    if (!this.sheet.source) return this.forgetView();
    this.askIfChanged();
    this.showGrid();
    this.faults.show();
    this.showControls();
    this.part("read-summary").textContent = this.summary();
    fill(
      this.part("read-notes"),
      ...(this.view?.notes ?? []).map(({ text, offers }) => this.page.noteOf(text, offers)),
    );
  }

  // While another text or sheet is being read, the old rows stay in view, but cannot be changed.
  showGrid() {
    const { view, identity } = this;
    const isCurrent =
      view?.of.source === identity.source && [view.of.sheet, view.sheet].includes(identity.sheet);
    this.part("sheet").hidden = this.part("tools").hidden = !view;
    this.part("sheet").inert = this.part("tools").inert = !isCurrent;
    this.part("undo").ariaDisabled = !this.desk.history.past.length;
    this.part("redo").ariaDisabled = !this.desk.history.future.length;
    if (!view) this.table = null;
    if (!isCurrent || (this.table?.view === view && this.table.sheet === this.sheet)) return;
    this.table = new Table(view, this.sheet);
    this.grid.show(this.table, this.spec);
  }

  // Each column's name in a setting, with its heading.
  get columns() {
    return this.table
      ? this.table.view.references.map((name, column) => [name, this.table.heading(column)])
      : [];
  }

  showControls() {
    const sheets = this.view?.sheets.length > 1 ? this.view.sheets : [];
    const choices = {
      by: [["", "As the job does by itself"], ["none", "No groups"], ...this.columns],
      sheet: [["", "Detect it"], ...sheets.map((name) => [name, name])],
    };
    for (const fields of this.fields) fields.show(this.sheet.reading, choices);
    this.part("reading").parentElement.hidden = [...this.part("reading").children].every(
      ({ hidden }) => hidden,
    );
    this.part("filter").hidden = !this.table;
    if (this.table) this.filterMaker.show(this.table, this.columns);
  }

  summary() {
    const { source, marks } = this.sheet;
    if (this.isReading) return `Reading ${source.name}…`;
    if (!this.table) return `${source.name} is not read yet.`;
    const { lines, leftOut, view } = this.table;
    const unseen = view.count - view.lines.length;
    const ofWhich = leftOut ? `, of which ${leftOut.toLocaleString("en")} left out` : "";
    const marked = Object.entries(this.spec.marks).map(([setting, heading]) => {
      const count = Object.values(marks).filter((mark) => mark === setting).length;
      return count > 0 && `${heading}: ${counted(count, "row")}.`;
    });
    const sentences = [
      `${source.name}: ${counted(lines.length + unseen, "row")}${ofWhich}.`,
      ...marked,
      unseen > 0 && `The grid shows the first ${view.lines.length.toLocaleString("en")}.`,
      view.width > view.header.length && `It shows the first ${view.header.length} columns.`,
      isEdited(this.sheet) && !source.isBlank && "It has edits, which your own file or text does not.",
    ];
    return sentences.filter(Boolean).join(" ");
  }
}

// The side table's elements are a copy of the main one's.
export function copyOfPanel(panel, prefix) {
  const copy = panel.cloneNode(true);
  for (const name of ["id", "aria-labelledby", "aria-describedby"]) {
    for (const element of [copy, ...copy.querySelectorAll(`[${name}]`)]) {
      if (element.hasAttribute(name)) element.setAttribute(name, prefix + element.getAttribute(name));
    }
  }
  copy.querySelector("input[type=file]").value = copy.querySelector("textarea").value = "";
  return copy;
}
