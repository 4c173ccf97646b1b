// The page's state, and what each control does to it.

import { copyCommand, offerFile, showAnswer, showProgress } from "./answer.js";
import { button, byId, make, showError } from "./dom.js";
import { Fields } from "./fields.js";
import { Rules } from "./rules.js";
import * as server from "./server.js";
import { Sheet } from "./sheet.js";

const catalogue = await server.catalogue();

let job, file, sheet, fields, reading, rules;
let looking = new AbortController();
let running = new AbortController();

function chooseJob(chosen, example = {}) {
  job = chosen;
  byId(`job-${job.command}`).checked = true;
  byId("needs").textContent = job.sheet;
  fields = new Fields(byId("fields"), job.fields, example.fields);
  rules = new Rules(byId("rules"), job.rules, example.rules);
  if (example.table) byId("paste").value = example.table;
  chooseFile(example.table ? new File([example.table], "example.csv") : file);
}

function chooseFile(chosen) {
  file = chosen;
  sheet = new Sheet(job, catalogue.rows, look);
  reading = new Fields(byId("reading"), catalogue.reading);
  look();
}

// An answer is only ever shown beside the input that it is for.
function forgetAnswer() {
  running.abort();
  byId("answer").hidden = true;
  showError(byId("error"), null);
}

async function look(start = -1) {
  forgetAnswer();
  looking.abort();
  const { signal } = (looking = new AbortController());
  byId("read").hidden = !file;
  if (!file) return;
  byId("read-summary").textContent = `Reading ${file.name}…`;
  const options = [...sheet.options, ...reading.options];
  try {
    for await (const { table, error, trouble } of server.send({ job: job.command, options, look: start }, file, signal)) {
      if (error) throw new Error(error, { cause: trouble });
      if (!table) continue;
      sheet.show(file.name, table);
      showError(byId("read-error"), table.error, table.trouble?.offers, follow);
      rules.offer(table.header);
      if (job.capacity) fields.fromTheFile(job.capacity, table.capacity);
    }
  } catch (error) {
    if (signal.aborted) return;
    byId("read-summary").textContent = `${file.name} could not be read.`;
    for (const id of ["sheet", "pages", "read-notes"]) byId(id).replaceChildren();
    showError(byId("read-error"), error.message, error.cause?.offers, follow);
  }
}

// Do what a message advises, and read the table again.
function follow({ setting, value }) {
  if (reading.set(setting, value)) byId("reading").parentElement.open = true;
  else if (!fields.set(setting, value)) sheet.set(setting, value);
  look();
}

// Take the user's reply to a caveat, and search again.
function settle(reply) {
  follow(reply);
  run();
}

async function run() {
  forgetAnswer();
  if (!file) return showError(byId("error"), "First choose a file or paste some cells, or try an example.");
  const controller = (running = new AbortController());
  const options = [...sheet.options, ...reading.options, ...fields.options, ...rules.options];
  const order = { job: job.command, options, ...fields.files };
  let isAnswered = false;
  setBusy(true);
  try {
    for await (const message of server.send(order, file, controller.signal)) {
      if (message.error) throw new Error(message.error, { cause: message.trouble });
      if (message.run) Object.assign(byId("stop"), { disabled: false, onclick: () => server.stop(message.run) });
      if (message.progress) showProgress(message.progress);
      if (message.file) offerFile(message.file, file.name);
      if (message.answer) {
        isAnswered = true;
        setBusy(false);
        showAnswer(message.answer, settle);
      }
    }
    if (!isAnswered) throw new Error("The search ended without an answer. The computer may be short of memory.");
  } catch (error) {
    if (!controller.signal.aborted) showError(byId("error"), error.message, error.cause?.offers, follow);
  } finally {
    if (running === controller) setBusy(false);
  }
}

function setBusy(isBusy) {
  byId("run").ariaDisabled = isBusy;
  byId("progress").hidden = byId("stop").hidden = !isBusy;
  byId("stop").disabled = true;
  showProgress(null);
}

function jobCard(offered) {
  const radio = make("input", { type: "radio", name: "job", id: `job-${offered.command}`, className: "unseen", onchange: () => chooseJob(offered) });
  const label = make("label", {}, radio, make("strong", {}, offered.title), make("span", { className: "hint" }, offered.about));
  const tryIt = () => {
    chooseJob(offered, offered.example);
    run();
  };
  return make("div", { className: "job" }, label, button("Try an example", tryIt, { className: "link", ariaLabel: `Try an example: ${offered.title}` }));
}

function takeFile(chosen) {
  if (!chosen) return;
  byId("paste").value = "";
  chooseFile(chosen);
}

let typing;
byId("paste").oninput = ({ target }) => {
  file = target.value.trim() ? new File([target.value], "pasted.txt") : null;
  forgetAnswer();
  clearTimeout(typing);
  typing = setTimeout(() => chooseFile(file), 300);
};
byId("file").onchange = ({ target }) => {
  takeFile(target.files[0]);
  target.value = "";
};
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") takeFile(event.dataTransfer.files[0]);
};
byId("reading").onchange = () => look();
byId("limits").oninput = forgetAnswer;
byId("limits").onsubmit = (event) => {
  event.preventDefault();
  run();
};
byId("print").onclick = () => print();
byId("copy").onclick = copyCommand;
byId("jobs").append(...catalogue.jobs.map(jobCard));
chooseJob(catalogue.jobs[0]);

// The user may have been quicker than the catalogue.
if (byId("file").files.length) byId("file").dispatchEvent(new Event("change"));
else if (byId("paste").value) byId("paste").dispatchEvent(new Event("input"));
else server.firstFile().then(takeFile);
