// What is wrong with a table: its bad cells, and the controls at which errors about it stand.

import { counted, reveal, showMessage } from "../dom.js";
import { isGiven } from "../work/orders.js";

export class Faults {
  constructor(panel) {
    this.panel = panel;
    this.part = panel.part;
    this.nextBad = 0;
  }

  // The one that reading has found.
  get trouble() {
    const { sheet, refusal, view } = this.panel;
    return isGiven(sheet) ? (refusal ?? view?.trouble) : null;
  }

  get ownControl() {
    return { error: this.part("table-error") };
  }

  show() {
    const { trouble, panel } = this;
    if (!trouble) return showMessage(this.part("read-error"), null);
    const remedies = panel.page.troubles.remedies(trouble);
    const cells = panel.table?.badCells ?? [];
    const lines = [...new Set(cells.map(([line]) => line))];
    const { skip } = panel.spec;
    if (skip && lines.length > 1) {
      const act = () => panel.change(panel.table.withUse(lines, false));
      remedies.push({ words: `Untick all ${counted(lines.length, "such row")}`, act });
    } else if (skip && trouble.line && !trouble.offers.some(({ setting }) => setting === skip)) {
      remedies.push({ words: `Untick row ${trouble.line}`, act: () => panel.set(skip, trouble.line) });
    }
    if (cells.length) {
      const words = cells.length > 1 ? "Go to the next bad cell" : "Go to the cell";
      remedies.unshift({ words, act: () => this.goTo(...cells[this.nextBad++ % cells.length], true) });
    }
    const more = cells.length > 1 ? `. ${counted(cells.length, "cell")} are marked.` : "";
    showMessage(this.part("read-error"), trouble.text + more, remedies);
  }

  scrollToFirstBadCell() {
    const [first] = this.panel.table?.badCells ?? [];
    this.nextBad = 0;
    if (first) this.goTo(...first, false);
  }

  goTo(line, column, takesFocus) {
    const row = this.panel.table?.lines.indexOf(line) ?? -1;
    if (row >= 0) this.panel.grid.goTo(row, column ?? 0, takesFocus);
  }

  // For an error of a search. If reading has found one too, that is there already, and comes first.
  showError(trouble) {
    if (this.trouble && (this.trouble.text === trouble.text || this.panel.refusal))
      return reveal(this.part("read-error"));
    this.panel.page.troubles.show(trouble, this.ownControl);
    if (trouble.line !== null) this.goTo(trouble.line, trouble.column, false);
  }

  controlFor(setting) {
    const { panel } = this;
    const { spec } = panel;
    if (!spec) return null;
    const { sheet } = panel;
    const clearing = (words) => ({ words, act: () => panel.set(setting, "") });
    if (setting === spec.key) {
      const remedy = isGiven(sheet) &&
        !spec.isRequired && { words: `Remove “${spec.title}”`, act: () => panel.entrance.remove() };
      return { ...this.ownControl, input: this.part("paste"), label: spec.title, remedy };
    }
    if (setting in spec.columns) {
      const isSet = setting in sheet.columns;
      return {
        ...this.ownControl,
        isSet,
        remedy: isSet && clearing(`Let Tupik find “${spec.columns[setting]}”`),
      };
    }
    if (setting in spec.marks) {
      const marks = Object.fromEntries(Object.entries(sheet.marks).filter(([, mark]) => mark !== setting));
      const remedy = { words: `Clear every “${spec.marks[setting]}”`, act: () => panel.change({ marks }) };
      return { ...this.ownControl, isSet: true, remedy };
    }
    if (setting === spec.skip && !panel.view && Object.keys(sheet.used).length) {
      return {
        ...this.ownControl,
        remedy: { words: "Tick every row again", act: () => panel.change({ used: {} }) },
      };
    }
    const control = panel.fields.map((fields) => fields.controlFor(setting)).find(Boolean);
    if (!control) return null;
    const { label } = control.field;
    const isSet = Boolean(sheet.reading[setting]);
    return { ...control, label, isSet, remedy: isSet && clearing(`Clear “${label}”`) };
  }
}
