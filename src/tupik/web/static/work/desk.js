// Every job's work and last answer, and which of them is shown.
//
// A *place* is a job's command, or that with "/example". So an example never touches the user's own work.

import { MAIN, NO_SHEET, exampleOf, newWork } from "./work.js";

const MOST_UNDONE = 200;
const EXAMPLE = "/example";

export class Desk {
  // `kept` is an earlier `state`. `onchange` is called after every change.
  constructor(jobs, kept, onchange) {
    this.jobs = jobs;
    this.works = kept?.works ?? {};
    this.answers = kept?.answers ?? {};
    this.place = this.isPlace(kept?.place) ? kept.place : jobs[0].command;
    this.ownPlace = kept?.ownPlace ?? this.place; // the last that was no example
    this.onchange = onchange;
    this.histories = {};
    this.offered = kept?.offered ?? {}; // for a job with no work yet, what it starts from
    this.notices = kept?.notices ?? {}; // by place and table
    this.isSearching = false;
  }

  get state() {
    const { works, answers, offered, notices, place, ownPlace, isSearching } = this;
    return { works, answers, offered, notices, place, ownPlace, isSearching };
  }

  get job() {
    return this.jobAt(this.place);
  }

  get isExample() {
    return this.place.endsWith(EXAMPLE);
  }

  get work() {
    return (
      this.works[this.place] ??
      (this.offered[this.place] ??= this.isExample ? exampleOf(this.job) : newWork(this.job))
    );
  }

  jobAt(place) {
    return this.jobs.find(({ command }) => place === command || place === command + EXAMPLE);
  }

  isPlace(place) {
    return Boolean(this.jobAt(place));
  }

  // A job that has no table yet is offered the last one's, since a user may pick the file before the job.
  go(place) {
    const { source, used, cells, added, deleted, reading } =
      (this.works[this.ownPlace] ?? this.offered[this.ownPlace])?.sheets[MAIN] ?? NO_SHEET;
    this.place = place;
    if (!this.isExample) {
      if (!this.works[place] && !source?.isBlank) {
        this.offered[place] = newWork(this.job);
        const howRead = this.job.sheets[0].reading.filter(({ setting }) => setting in reading);
        const own = Object.fromEntries(howRead.map(({ setting }) => [setting, reading[setting]]));
        this.offered[place].sheets[MAIN] = { ...NO_SHEET, source, used, cells, added, deleted, reading: own };
      }
      this.ownPlace = place;
    }
    this.onchange();
  }

  // It starts afresh, and Undo brings back any changes that the user had made to it.
  tryExample(job) {
    this.go(job.command + EXAMPLE);
    const fresh = exampleOf(job);
    if (JSON.stringify(fresh) === JSON.stringify(this.work)) return;
    const before = this.work.sheets[MAIN];
    this.change(fresh);
    if (JSON.stringify(before) !== JSON.stringify(fresh.sheets[MAIN]) && before.source) {
      this.setNotice(MAIN, {
        text: "The example has started afresh, without your changes to its table.",
        before,
      });
    }
  }

  noticeOn(key) {
    return this.notices[`${this.place} ${key}`];
  }

  // A notice has its `text`, and perhaps the sheet as it was `before`.
  setNotice(key, notice) {
    this.notices[`${this.place} ${key}`] = notice;
    this.onchange();
  }

  setSearching(isSearching) {
    this.isSearching = isSearching;
    this.onchange();
  }

  // Successive changes of one `kind`, such as the letters typed into a field, are undone together.
  change(work, kind = null) {
    const history = this.history;
    if (kind === null || kind !== history.kind)
      history.past = [...history.past.slice(-MOST_UNDONE), this.work];
    history.kind = kind;
    history.future = [];
    this.works[this.place] = work;
    this.onchange();
  }

  undo() {
    this.travel(this.history.past, this.history.future);
  }

  redo() {
    this.travel(this.history.future, this.history.past);
  }

  travel(from, to) {
    if (!from.length) return;
    to.push(this.work);
    this.history.kind = null;
    this.works[this.place] = from.pop();
    this.onchange();
  }

  get history() {
    return (this.histories[this.place] ??= { past: [], future: [], kind: null });
  }

  // An answer belongs to the work as it then was, so that is kept with it.
  setAnswer(place, answer) {
    this.works[place] ??= this.offered[place];
    this.answers[place] = answer;
    this.onchange();
  }
}
