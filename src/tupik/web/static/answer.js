// The search's progress, its answer, and the ways to take that away.

import { button, byId, make } from "./dom.js";
import { picture } from "./picture.js";

export function showProgress(figures) {
  const [bar, words] = byId("progress").children;
  if (figures) bar.value = 1 - figures.share;
  else bar.removeAttribute("value");
  words.textContent = figures
    ? `Best so far: ${figures.value}. Nothing can beat ${figures.bound}. ${figures.seconds.toFixed(0)} s`
    : "Starting. The first large search on a computer takes some seconds to prepare.";
}

// `settle` is called with the setting that the user's reply to a caveat stands for.
export function showAnswer({ verdict: [kind, words], caveats, blocks, picture: bars, ticks, command, notes }, settle) {
  Object.assign(byId("verdict"), { className: kind, textContent: words });
  byId("caveats").replaceChildren(...caveats.map((caveat) => question(caveat, settle)));
  byId("picture").replaceChildren(...(bars ? [picture(bars, ticks)] : []));
  byId("report").replaceChildren(...blocks.map((block) => (typeof block === "string" ? make("p", {}, block) : table(block))));
  byId("answer-notes").replaceChildren(...notes.map((note) => make("li", {}, note)));
  byId("command").textContent = command;
  byId("copy").textContent = "Copy the command";
  for (const extension of ["csv", "xlsx"]) Object.assign(byId(extension), { disabled: true, hidden: !bars, title: "" });
  byId("answer").hidden = false;
  byId("verdict").focus({ preventScroll: true });
  byId("answer").scrollIntoView();
}

export function offerFile({ extension, data, error }, name) {
  function save() {
    const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]));
    make("a", { href, download: `${name.replace(/\.[^.]*$/, "")} answer.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  Object.assign(byId(extension), error ? { title: error } : { disabled: false, onclick: save });
}

export async function copyCommand() {
  getSelection().selectAllChildren(byId("command"));
  await navigator.clipboard.writeText(byId("command").textContent);
  byId("copy").textContent = "Copied";
}

function question({ question: words, yes, no, otherwise }, settle) {
  // Where no setting can mend it, a no only brings up what the user can do.
  const remedy = make("p", { hidden: true, role: "status" }, otherwise);
  const sayNo = () => (no ? settle(no) : (remedy.hidden = false));
  const replies = make("div", { className: "row" }, yes && button("Yes", () => settle(yes)), button("No", sayNo));
  return make("div", { className: "caveat", role: "group", ariaLabel: words }, make("p", {}, words), replies, remedy);
}

function table({ header, rows, footer, left, more }) {
  const row = (cells, tag = "td") => make("tr", {}, ...cells.map((cell, at) => make(tag, { className: left[at] ? "" : "number" }, cell)));
  const rest = more > 0 && make("tr", {}, make("td", { colSpan: header.length }, `and ${more.toLocaleString("en")} more rows, which the download has`));
  const body = make("tbody", {}, ...rows.map((cells) => row(cells)), rest);
  const whole = make("table", {}, make("thead", {}, row(header, "th")), body, footer && make("tfoot", {}, row(footer)));
  return make("div", { className: "scroll" }, whole);
}
