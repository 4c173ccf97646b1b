// The searches: their progress, their end, and their answers. One goes on whatever the user does meanwhile.

import { byId } from "../dom.js";
import * as server from "../server.js";
import { requestToRun } from "../work/orders.js";
import { differences } from "./comparison.js";

export class Search {
  // `onanswer` is called only if the user is still at the place that asked.
  constructor(desk, onanswer, ontrouble) {
    this.desk = desk;
    this.onanswer = onanswer;
    this.ontrouble = ontrouble;
    this.current = null;
    byId("stop").onclick = () => stop(this.current);
  }

  // It takes the place of one for the same work. One for other work is stopped, and keeps its best answer so far.
  async start() {
    const { place, job, work } = this.desk;
    if (this.current?.place === place) this.current.controller.abort();
    else if (this.current) stop(this.current);
    const search = {
      place,
      title: job.title,
      controller: new AbortController(),
      number: null,
      isToStop: false,
    };
    this.setCurrent(search);
    try {
      await this.follow(search, requestToRun(job, work));
    } catch (error) {
      if (search.controller.signal.aborted) return;
      if (!error.trouble) throw error;
      this.ontrouble(
        place === this.desk.place
          ? error.trouble
          : new server.Refusal(`${job.title}: ${error.message}`).trouble,
      );
    } finally {
      if (this.current === search) this.setCurrent(null);
    }
  }

  async follow(search, request) {
    const { place } = search;
    let isAnswered = false;
    for await (const message of server.send(request, search.controller.signal)) {
      const last = this.desk.answers[place];
      if (message.run) search.number = message.run;
      if (message.run && search.isToStop) stop(search);
      if (message.progress && this.current === search) showProgress(search.title, message.progress);
      if (message.answer) {
        isAnswered = true;
        if (this.current === search) this.setCurrent(null);
        search.answer = completed(message.answer, request, last);
        this.desk.setAnswer(place, search.answer);
        if (place === this.desk.place) this.onanswer();
      }
      if (message.file && last.blocks === search.answer.blocks) {
        this.desk.setAnswer(place, {
          ...last,
          files: { ...last.files, [message.file.extension]: message.file },
        });
      }
    }
    if (!isAnswered)
      throw new server.Refusal("The search ended without an answer. The computer may be short of memory.");
  }

  setCurrent(search) {
    this.current = search;
    this.desk.setSearching(Boolean(search));
    byId("progress").hidden = byId("stop").hidden = !search;
    showProgress(search?.title, null);
  }
}

// One that the server has yet to number is stopped as soon as it has.
function stop(search) {
  search.isToStop = true;
  if (search.number !== null) server.stop(search.number);
}

function completed(told, { order, signature }, before) {
  const day = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const answer = { ...told, signature, name: order.name, title: order.title, day, files: {}, done: [] };
  return { ...answer, differences: before?.name === answer.name ? differences(before, answer) : null };
}

function showProgress(title, figures) {
  const [bar, words] = byId("progress").children;
  if (figures) bar.value = 1 - figures.share;
  else bar.removeAttribute("value");
  words.textContent = figures
    ? `${title}. Best so far: ${figures.value}. Nothing can beat ${figures.bound}. ${figures.seconds.toFixed(0)} s`
    : "Searching…";
}
