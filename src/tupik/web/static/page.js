// The page: it shows the desk's work, and joins the tables, the settings and the answer.

import { AnswerPane } from "./answer/answer.js";
import { Search } from "./answer/search.js";
import { button, byId, download, make, reveal, showMessage } from "./dom.js";
import * as server from "./server.js";
import { Fields } from "./settings/fields.js";
import { Rules } from "./settings/rules.js";
import { Troubles } from "./settings/troubles.js";
import { Panel, copyOfPanel } from "./table/panel.js";
import { Desk } from "./work/desk.js";
import { EXTENSION, isJobFile, jobFileOf, opened } from "./work/job_file.js";
import { Keeper } from "./work/keeping.js";
import { isGiven, isSame, requestToRun } from "./work/orders.js";
import { sourceOf } from "./work/sources.js";
import { MAIN, withSetting } from "./work/work.js";

const SIDE = "side-";
const NOT_KEPT = "The browser cannot keep this work through a reload. Save the job to keep it.";

class Page {
  constructor(catalogue, keeper, kept) {
    this.catalogue = catalogue;
    this.keeper = keeper;
    this.desk = new Desk(catalogue.jobs, kept, () => this.changed());
    this.troubles = new Troubles(
      (setting, message) => this.controlFor(setting, message),
      (offer) => this.follow(offer),
    );
    this.search = new Search(
      this.desk,
      () => this.turnToAnswer(),
      (trouble) => this.showError(trouble),
    );
    this.answerPane = new AnswerPane(this, catalogue.shell);
    byId("panel").after(copyOfPanel(byId("panel"), SIDE));
    this.panels = [new Panel("", this), new Panel(SIDE, this)];
    byId("jobs").append(...catalogue.jobs.map((job) => this.jobCard(job)));
    this.listen();
  }

  listen() {
    byId("limits").onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    byId("again").onclick = () => this.run();
    byId("title").oninput = ({ target }) =>
      this.desk.change({ ...this.desk.work, title: target.value }, "title");
    byId("own-work").onclick = () => this.desk.go(this.desk.ownPlace);
    byId("save").onclick = () => this.saveJob();
    byId("open").onchange = ({ target }) => {
      if (target.files.length) this.openJob(target.files[0]);
      target.value = "";
    };
    byId("forget").onclick = () => this.forget();
    window.onpopstate = () => this.desk.isPlace(placeInAddress()) && this.desk.go(placeInAddress());
    document.onkeydown = (event) => this.undoByKey(event);
    document.ondragover =
      document.ondragleave =
      document.ondrop =
        (event) => {
          if (!event.dataTransfer.types.includes("Files")) return;
          event.preventDefault();
          document.body.classList.toggle("dragging", event.type === "dragover");
          const panel = this.panels[byId(`${SIDE}panel`).contains(event.target) ? 1 : 0];
          if (event.type === "drop" && event.dataTransfer.files.length)
            this.takeFile(event.dataTransfer.files[0], panel);
        };
  }

  // Showing

  changed() {
    this.keeper.keepSoon();
    if (this.desk.work !== this.shownWork) this.troubles.clear();
    this.show();
  }

  show() {
    const { place, job, work, answers } = this.desk;
    if (place !== this.shownPlace) this.open();
    this.shownWork = work;
    for (const panel of this.panels) panel.show();
    for (const fields of this.fields) fields.show(work.settings);
    this.fields[0].fromTheFile(job.capacity, this.panels[0].view?.capacity);
    this.rules.show(work.rules, this.panels[0].columns);
    if (byId("title").value !== work.title) byId("title").value = work.title;
    const isCurrent =
      answers[place] &&
      work.sheets[MAIN].source &&
      isSame(answers[place].signature, requestToRun(job, work).signature);
    this.answerPane.show(answers[place], !isCurrent, job, work.title);
  }

  // Every control is made afresh for a place, so that none can keep another's text.
  open() {
    const { place, job, work, isExample } = this.desk;
    if (placeInAddress() !== place)
      history[this.shownPlace ? "pushState" : "replaceState"](null, "", `#${place}`);
    this.shownPlace = place;
    document.title = `${job.title} · Tupik`;
    byId(`job-${job.command}`).checked = true;
    byId("example").hidden = !isExample;
    this.panels.forEach((panel, number) => panel.open(job.sheets[number]));
    const onchange = ({ setting }, value) =>
      this.desk.change(
        { ...this.desk.work, settings: { ...this.desk.work.settings, [setting]: value } },
        setting,
      );
    this.fields = [
      new Fields(byId("fields"), job.fields, onchange),
      new Fields(byId("more-fields"), job.moreFields, onchange),
    ];
    byId("more").hidden = !job.moreFields.length;
    byId("more").open = job.moreFields.some(({ setting }) => work.settings[setting]);
    this.rules = new Rules(byId("rules"), job, (rules, kind) =>
      this.desk.change({ ...this.desk.work, rules }, kind),
    );
  }

  jobCard(job) {
    const radio = make("input", {
      type: "radio",
      name: "job",
      id: `job-${job.command}`,
      className: "unseen",
      autocomplete: "off",
    });
    radio.onclick = () => this.desk.go(job.command);
    const label = make(
      "label",
      {},
      radio,
      make("strong", {}, job.title),
      make("span", { className: "hint" }, job.about),
    );
    const tryIt = () => {
      this.desk.tryExample(job);
      this.run();
    };
    return make(
      "div",
      { className: "job" },
      label,
      button("Try an example", tryIt, { className: "link", ariaLabel: `Try an example: ${job.title}` }),
    );
  }

  noteOf(text, offers) {
    return make(
      "li",
      {},
      text,
      ...offers.map((offer) => button(offer.words, () => this.follow(offer), { className: "link offer" })),
    );
  }

  // Searching

  run() {
    const { job, work } = this.desk;
    this.troubles.clear();
    showMessage(byId("error"), null);
    const lacking = this.panels.find(({ spec }) => spec?.isRequired && !isGiven(work.sheets[spec.key]));
    const gap = this.rules.gap;
    if (lacking) {
      const example = {
        words: "Try an example",
        act: () => byId(`job-${job.command}`).closest(".job").querySelector("button").click(),
      };
      this.troubles.showAt(lacking.faults.ownControl, "First choose a file, or paste or type some cells.", [
        example,
      ]);
    } else if (gap) {
      this.troubles.showAt(gap, `Fill in “${gap.label}”.`, [gap.remedy]);
    } else {
      this.search.start();
    }
  }

  // The focus is never taken from a user who may be typing: beside the answer, or anywhere in a table.
  turnToAnswer() {
    const focused = document.activeElement;
    if (focused.closest(".panel") && focused.matches("input, textarea, select, .grid")) return;
    const isBeside =
      byId("answer").getBoundingClientRect().left >= byId("limits").getBoundingClientRect().right;
    if (!isBeside || !focused.matches("input, textarea, select"))
      byId("verdict").focus({ preventScroll: true });
    const { top } = byId("verdict").getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) byId(isBeside ? "bench" : "answer").scrollIntoView();
  }

  follow({ setting, value }) {
    this.desk.change(withSetting(this.desk.job, this.desk.work, setting, value));
    for (
      let part = this.controlFor(setting, "")?.input?.closest("details");
      part;
      part = part.parentElement.closest("details")
    )
      part.open = true;
  }

  // Take the user's reply to a question, and search again, unless the user has yet to complete it.
  settle(offer) {
    this.follow(offer);
    if (offer.isOpen) reveal(this.controlFor(offer.setting, offer.value).input);
    else this.run();
  }

  // Errors

  showError(trouble) {
    const panel = this.panels.find(({ spec }) => spec && spec.key === trouble.sheet);
    if (panel) panel.faults.showError(trouble);
    else this.troubles.show(trouble, { error: byId("error") });
  }

  controlFor(setting, message) {
    const control = this.fields.map((fields) => fields.controlFor(setting)).find(Boolean);
    if (control) {
      const { label, isRequired } = control.field;
      const isSet = Boolean(this.desk.work.settings[setting]);
      const remedy = isSet &&
        !isRequired && { words: `Clear “${label}”`, act: () => this.follow({ setting, value: "" }) };
      return { ...control, label, isSet, remedy };
    }
    const rule = this.rules.controlFor(setting, message);
    return rule
      ? { ...rule, isSet: true }
      : this.panels.map((panel) => panel.faults.controlFor(setting)).find(Boolean);
  }

  // Files

  async takeFile(file, panel) {
    const { place } = this.desk;
    const refuse = (why) => this.troubles.showAt(panel.faults.ownControl, `${file.name} ${why}.`, []);
    try {
      if (await isJobFile(file)) return await this.openJob(file);
      if (file.size > this.catalogue.mostBytes)
        return refuse(`has over ${this.catalogue.mostBytes >> 20} MB, which is the limit`);
      const source = await sourceOf(file);
      if (place !== this.desk.place) this.desk.go(place);
      panel.entrance.takeSource(source);
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      refuse("cannot be opened. It may be a folder, or be in use by another program");
    }
  }

  saveJob() {
    const { job, work } = this.desk;
    const name = work.title.trim() || work.sheets[MAIN].source?.name.replace(/\.[^.]*$/, "") || job.title;
    download(jobFileOf(job, work), name + EXTENSION);
  }

  async openJob(file) {
    let found;
    try {
      found = opened(await file.text(), this.catalogue.jobs);
    } catch (error) {
      return this.troubles.showAt(
        { error: byId("job-error") },
        `${file.name} cannot be opened: ${error.message}.`,
        [],
      );
    }
    this.desk.go(found.job.command);
    const hadWork = Boolean(this.desk.works[this.desk.place]?.sheets[MAIN].source);
    this.shownPlace = null;
    this.desk.change(found.work);
    if (hadWork)
      this.panels[0].say(
        `${file.name} has taken the place of your earlier work on this job. Undo brings that back.`,
      );
    reveal(byId("table-title"));
  }

  async forget() {
    if (!confirm("Clear every table, setting and answer from this page and from the browser?")) return;
    await this.keeper.clear();
    history.replaceState(null, "", location.pathname);
    location.reload();
  }

  // An input undoes its own typing.
  undoByKey(event) {
    const isTyping = event.target.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])");
    if (isTyping || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    const key = event.key.toLowerCase();
    if (key === "y" || (key === "z" && event.shiftKey)) this.desk.redo();
    else if (key === "z") this.desk.undo();
    else return;
    event.preventDefault();
  }
}

const placeInAddress = () => location.hash.slice(1);

const keeper = new Keeper(
  () => page.desk.state,
  (isKept) => showMessage(byId("not-kept"), isKept ? null : NOT_KEPT),
);
const [catalogue, kept] = await Promise.all([server.catalogue(), keeper.restore()]);

// The user may have been quicker than the catalogue.
const earlyFile = byId("file").files[0];
const earlyText = byId("paste").value;

const page = new Page(catalogue, keeper, kept);
page.desk.go(page.desk.isPlace(placeInAddress()) ? placeInAddress() : page.desk.place);
if (kept?.isSearching) showMessage(byId("error"), "The reload ended a search that was under way.");
if (keeper.hasLost) page.panels[0].say("The browser has lost a large table. Choose its file again.");
if (earlyText && !kept) page.panels[0].entrance.takeText(earlyText);
const first = earlyFile ?? (kept || earlyText ? null : await server.firstFile());
if (first) page.takeFile(first, page.panels[0]);
