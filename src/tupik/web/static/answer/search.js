// One search at a time: its progress, its end, and its answer. It goes on whatever the user does meanwhile.

import { byId } from "../dom.js";
import * as server from "../server.js";
import { requestToRun } from "../work/orders.js";
import { differences } from "./comparison.js";

export class Search {
  // `onanswer` and `ontrouble` are called only if the user is still at the place that asked.
  constructor(desk, onanswer, ontrouble) {
    Object.assign(this, { desk, onanswer, ontrouble });
    this.running = new AbortController();
  }

  async start() {
    this.running.abort();
    const controller = (this.running = new AbortController());
    const { place, job, work } = this.desk;
    const request = requestToRun(job, work);
    let answer = null;
    setBusy(job.title);
    try {
      for await (const message of server.send(request, controller.signal)) {
        if (message.run) Object.assign(byId("stop"), { disabled: false, onclick: () => server.stop(message.run) });
        if (message.progress) showProgress(job.title, message.progress);
        if (message.answer) {
          answer = this.completed(message.answer, request, this.desk.answers[place]);
          setBusy(null);
          this.desk.setAnswer(place, answer);
          if (place === this.desk.place) this.onanswer();
        }
        if (message.file) {
          answer = { ...answer, files: { ...answer.files, [message.file.extension]: message.file } };
          this.desk.setAnswer(place, answer);
        }
      }
      if (!answer) throw new server.Refusal("The search ended without an answer. The computer may be short of memory.");
    } catch (error) {
      if (controller.signal.aborted) return;
      if (!error.trouble) throw error;
      const elsewhere = new server.Refusal(`${job.title}: ${error.message}`).trouble;
      this.ontrouble(place === this.desk.place ? error.trouble : elsewhere);
    } finally {
      if (this.running === controller) setBusy(null);
    }
  }

  completed(told, { order, signature }, before) {
    const day = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
    const answer = { ...told, signature, name: order.name, day, files: {} };
    return { ...answer, differences: before && differences(before, answer) };
  }
}

// `title` is that of the job that is searching, if any is.
function setBusy(title) {
  byId("progress").hidden = byId("stop").hidden = !title;
  byId("stop").disabled = true;
  showProgress(title, null);
}

function showProgress(title, figures) {
  const [bar, words] = byId("progress").children;
  if (figures) bar.value = 1 - figures.share;
  else bar.removeAttribute("value");
  words.textContent = figures
    ? `${title}. Best so far: ${figures.value}. Nothing can beat ${figures.bound}. ${figures.seconds.toFixed(0)} s`
    : "Searching…";
}
