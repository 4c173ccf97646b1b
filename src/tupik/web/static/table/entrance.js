// Where a table is given: as a file, as pasted text, or as an empty grid. Whatever that displaces is told, and can be put back.

import { showMessage } from "../dom.js";
import { NO_SHEET } from "../work/work.js";
import { blankSheet, isPasted, pastedName, withAnotherText, withFile, withText } from "./giving.js";

const LONGEST_IN_THE_BOX = 300_000; // letters. A browser takes seconds to lay out much more

export class Entrance {
  constructor(panel) {
    this.panel = panel;
    this.part = panel.part;
    this.desk = panel.desk;
    this.typing = null;

    this.part("file").onchange = ({ target }) => {
      if (target.files.length) panel.page.takeFile(target.files[0], panel);
      target.value = "";
    };
    this.part("paste").oninput = ({ target, inputType }) =>
      this.takeText(target.value, inputType === "insertFromPaste");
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
    const putBack = () => this.replace({ sheet: notice.before }, true);
    const remedies = [
      notice?.before?.source && { words: "Put it back", act: putBack },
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

  // Each letter is held against the sheet as it was before the typing began. So nothing is lost to a half-typed
  // line, or to a row that is cut in order to be pasted elsewhere.
  takeText(text, isAtOnce = false) {
    const { panel } = this;
    const before = this.sheetBeforeTyping;
    if (!text.trim()) {
      if (isPasted(panel.sheet.source)) this.type(before, { ...before, source: null }, isAtOnce);
      return;
    }
    const given = withText(panel.spec, before, text);
    if (given.isNew && this.leaveExample())
      return this.replace(withAnotherText(panel.spec, panel.sheet, text), true);
    const displaced = before.source && !isPasted(before.source) && displacing(before);
    this.type(before, given.sheet, isAtOnce);
    // A notice from this run of typing goes once it no longer holds. Any other stays.
    const notice = displaced || given.notice;
    if (notice || this.desk.noticeOn(panel.spec.key)?.before === before) panel.say(notice, before);
  }

  type(before, sheet, isAtOnce) {
    this.panel.change(sheet, isAtOnce ? null : "text");
    this.typing = { before, after: this.panel.sheet };
  }

  get sheetBeforeTyping() {
    return this.typing?.after === this.panel.sheet ? this.typing.before : this.panel.sheet;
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
    const before = this.panel.sheet.source ? this.panel.sheet : this.sheetBeforeTyping;
    const displaced = isUnlookedFor && before.source && displacing(before);
    this.panel.forgetView();
    this.panel.grid.reset();
    this.part("giving").open = true;
    this.panel.change(sheet);
    this.panel.say(displaced || notice, before);
  }
}

const displacing = ({ source }) => `This has taken the place of your table ${source.name}.`;
