// The last answer, its questions, and the ways to take it away.

import { button, byId, counted, download, fill, make, setChoices } from "../dom.js";
import { bytesOf } from "../work/sources.js";
import { picture } from "./picture.js";
import { reportOf } from "./report.js";

const EXTENSIONS = ["csv", "xlsx"];

export class AnswerPane {
  // `page` is asked to `settle` a question by an offer. `shell` is the one that the user is likely to have.
  constructor(page, shell) {
    this.page = page;
    this.shell = shell;
    byId("picture").onchange = () => {
      const done = doneBoxes().flatMap((box, place) => (box.checked ? [place] : []));
      page.desk.setAnswer(page.desk.place, { ...this.answer, done });
    };
    byId("print").onclick = () => print();
    byId("copy").onclick = () => this.copyCommand();
    byId("shell").onchange = ({ target }) => {
      this.shell = target.value;
      this.showCommand();
    };
    for (const extension of EXTENSIONS) byId(extension).onclick = () => this.save(extension);
  }

  // `isStale` says that the work has changed since. Such an answer stays, but is not green and asks nothing.
  show(answer, isStale, job, title) {
    byId("answer").hidden = !answer;
    byId("no-answer").hidden = Boolean(answer);
    if (!answer) return;
    if (answer.blocks !== this.answer?.blocks) this.draw(answer);
    this.answer = answer;
    this.title = title.trim() || answer.name.replace(/\.[^.]*$/, "");

    const [kind, words] = answer.verdict;
    const asking = `${counted(answer.caveats.length, "question")} before you rely on this`;
    Object.assign(byId("verdict"), {
      className: isStale ? "stale" : kind,
      textContent: answer.caveats.length ? asking : words,
    });
    byId("stale").hidden = !isStale;
    byId("answer").classList.toggle("is-stale", isStale);
    byId("printed-title").textContent = this.title;
    const unit =
      answer.checklist.length > 0 &&
      `${answer.unit ? `Sizes are in ${answer.unit}` : "Sizes are in the table's own unit"}`;
    byId("printed-about").textContent = [job.title, answer.name, unit, answer.day]
      .filter(Boolean)
      .join(" · ");
    for (const extension of EXTENSIONS) {
      const file = answer.files[extension];
      Object.assign(byId(extension), { hidden: !answer.hasFiles, disabled: !file?.data });
    }
    const troubles = Object.values(answer.files).map(({ error }) => error);
    if (title !== answer.title && !isStale)
      troubles.push("To have the new name inside the workbook, find the answer again.");
    byId("file-trouble").textContent = troubles.filter(Boolean).join(" ");
    doneBoxes().forEach((box, place) => (box.checked = answer.done.includes(place)));
    this.showCommand();
  }

  draw(answer) {
    const settle = (offer) => this.page.settle(offer);
    const { lead, details } = reportOf(answer, settle);
    const item = (text) => make("li", {}, text);
    fill(byId("caveats"), ...answer.caveats.map((caveat) => question(caveat, settle)));
    fill(byId("lead"), ...lead);
    fill(byId("picture"), answer.picture && picture(answer));
    fill(byId("details"), ...details);
    fill(
      byId("answer-notes"),
      ...answer.notes.map((note, place) => this.page.noteOf(note, answer.noteOffers[place])),
    );
    const bearing = answer.settings.filter(([label]) => !label.startsWith("Time limit"));
    byId("printed-settings").textContent = bearing.map(([label, text]) => `${label}: ${text}`).join(" · ");
    byId("differences").hidden = !answer.differences;
    if (answer.differences) {
      const { asked, found } = answer.differences;
      const title = asked.length ? `You changed ${asked.join("; ")}` : "With the same settings";
      fill(byId("differences"), make("p", {}, title), make("ul", {}, ...found.map(item)));
    }
  }

  showCommand() {
    const { commands, edited } = this.answer;
    setChoices(
      byId("shell"),
      Object.keys(commands).map((shell) => [shell, shell === "POSIX" ? "Linux or macOS" : shell]),
      this.shell,
    );
    byId("command").textContent = commands[this.shell];
    byId("command-edits").textContent = edited.length
      ? `The command does not know of your edits to ${edited.join(" and ")}.`
      : "";
    byId("copy").textContent = "Copy the command";
  }

  save(extension) {
    download(new Blob([bytesOf(this.answer.files[extension].data)]), `${this.title} answer.${extension}`);
  }

  async copyCommand() {
    getSelection().selectAllChildren(byId("command"));
    const isCopied = await navigator.clipboard.writeText(byId("command").textContent).then(
      () => true,
      () => false,
    );
    byId("copy").textContent = isCopied ? "Copied" : "Press Ctrl-C to copy";
  }
}

const doneBoxes = () => [...byId("picture").querySelectorAll("input")];

function question({ question: words, yes, no, otherwise }, settle) {
  // Where no setting can mend it, a no only brings up what the user can do.
  const remedy = make("p", { hidden: true, role: "status" }, otherwise);
  const sayNo = () => (no ? settle(no) : (remedy.hidden = false));
  const replies = make(
    "div",
    { className: "row" },
    yes && button("Yes", () => settle(yes)),
    button("No", sayNo),
  );
  return make(
    "div",
    { className: "caveat", role: "group", ariaLabel: words },
    make("p", {}, words),
    replies,
    remedy,
  );
}
