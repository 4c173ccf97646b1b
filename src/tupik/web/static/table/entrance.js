// Where a table is given: as a file, as pasted text, or as an empty grid. Whatever that displaces is told, and can be put back.

import { showMessage } from "../dom.js";
import { NO_SHEET } from "../work/work.js";
import { blankSheet, pastedName, withFile, withText } from "./giving.js";

const LONGEST_IN_THE_BOX = 300_000; // letters. A browser takes seconds to lay out much more

export class Entrance {
  constructor(panel) {
    this.panel = panel;
    this.part = panel.part;
    this.desk = panel.desk;
    this.earlierText = null;

    this.part("file").onchange = ({ target }) => {
      if (target.files.length) panel.page.takeFile(target.files[0], panel);
      target.value = "";
    };
    this.part("paste").oninput = ({ target }) => this.takeText(target.value);
    this.part("paste").addEventListener("paste", (event) => this.takeIfLong(event));
    this.part("blank").onclick = () => {
      this.replace({ sheet: blankSheet(panel.spec) });
      panel.wantsFocus = true;
    };
    this.part("remove").onclick = () => this.remove();
    this.part("bring-back").onclick = () => this.desk.redo();
  }

  open() {
    const { spec, sheet } = this.panel;
    this.earlierText = null;
    this.part("table-title").textContent = spec.isRequired ? spec.title : `${spec.title} (optional)`;
    this.part("needs").textContent = spec.about;
    this.part("paste").ariaLabel = `${spec.title}: cells from a spreadsheet`;
    this.part("giving").open = spec.isRequired || Boolean(sheet.source);
  }

  show() {
    const { spec, sheet } = this.panel;
    const { source } = sheet;
    const paste = this.part("paste");
    const text = source?.isBlank ? "" : (source?.text ?? "");
    if (paste.value !== text && (text || paste.value.trim())) paste.value = text;
    this.part("remove").hidden = !source;
    this.part("blank").hidden = Boolean(source);
    this.part("bring-back").hidden =
      Boolean(source) || !this.desk.history.future.at(-1)?.sheets[spec.key].source;

    const notice = this.desk.noticeOn(spec.key);
    const putBack = () => this.replace({ sheet: notice.before });
    const remedies = [
      notice?.before && { words: "Put it back", act: putBack },
      { words: "OK", act: () => this.panel.say(null) },
    ];
    showMessage(this.part("notice"), notice?.text, remedies.filter(Boolean));
  }

  remove() {
    this.replace({ sheet: NO_SHEET, notice: "The table was removed." });
  }

  takeSource(source) {
    const hasLeft = this.leaveExample();
    this.replace(withFile(this.panel.sheet, source), hasLeft);
  }

  takeText(text) {
    const { spec, sheet } = this.panel;
    const wasText = sheet.source?.text !== undefined && !sheet.source.isBlank;
    if (sheet.source) this.earlierText = wasText ? sheet.source : null;
    if (!text.trim()) {
      if (wasText) this.panel.change({ source: null }, "text");
      return;
    }
    const given = withText(spec, sheet, this.earlierText, text);
    if (given.isNew && this.leaveExample())
      return this.replace(withText(spec, this.panel.sheet, null, text), true);
    if (given.isNew && sheet.source) return this.replace(given, !wasText);
    this.panel.change(given.sheet, "text");
    if (given.notice) this.panel.say(given.notice, { ...sheet, source: sheet.source ?? this.earlierText });
  }

  takeIfLong(event) {
    const text = event.clipboardData.getData("text/plain");
    const { selectionStart, selectionEnd, value } = event.target;
    if (text.length <= LONGEST_IN_THE_BOX) return;
    event.preventDefault();
    const whole = [value.slice(0, selectionStart), text, value.slice(selectionEnd)];
    this.panel.page.takeFile(new File(whole, pastedName(this.panel.spec)), this.panel);
  }

  // The user's own table goes to the user's own work, where the example's settings and rules are not.
  // Stock is only an addition, and so stays with the example's parts.
  leaveExample() {
    const leaves = this.desk.isExample && this.panel.spec.isRequired;
    if (leaves) this.desk.go(this.desk.job.command);
    return leaves;
  }

  // `isUnlookedFor` says that the user may not know that another table stood here.
  replace({ sheet, notice }, isUnlookedFor = false) {
    const before = this.panel.sheet;
    const displaced =
      isUnlookedFor && before.source && `This has taken the place of your table ${before.source.name}.`;
    this.panel.forgetView();
    this.panel.grid.reset();
    this.part("giving").open = true;
    this.panel.change(sheet);
    this.panel.say(displaced || notice, before);
  }
}
