// An answer's sentences and tables. The verdict and any summary lead, so they are on a printout's first page.

import { button, make } from "../dom.js";

const isSentence = (kind) => ["verdict", "sentence", "item"].includes(kind);

// `follow` takes an offer that a sentence makes.
export function reportOf({ blocks, forms }, follow) {
  const kinds = forms.map(({ kind }) => kind);
  const closing = kinds.findLastIndex((kind) => !isSentence(kind)) + 1;
  const verdict = kinds.lastIndexOf("verdict");
  // A list of matches is all sentences, and the last group's own sentences stay with it.
  const leading = closing === 0 || kinds.includes("major") ? Math.max(verdict, closing) : closing;
  const lead = [];
  const summaries = [];
  const details = [];
  blocks.forEach((block, place) => {
    const element = elementOf(block, forms[place], follow);
    const owner = kinds[place] === "heading" ? kinds[place + 1] : kinds[place];
    element.classList.toggle("drawn", owner === "drawn");
    if (place >= leading) lead.push(element);
    else (owner === "summary" ? summaries : details).push(element);
  });
  return { lead: [...lead, ...summaries], details };
}

function elementOf(block, { kind, offers }, follow) {
  if (kind === "heading" || kind === "major") return make("h3", { className: kind }, block);
  if (!isSentence(kind)) return table(block);
  return make(
    "p",
    { className: kind },
    block,
    ...offers.map((offer) => button(offer.words, () => follow(offer), { className: "link offer" })),
  );
}

function table({ header, rows, footer, left, more }) {
  const row = (cells, tag = "td") =>
    make(
      "tr",
      {},
      ...cells.map((cell, at) =>
        make(cell === "" ? "td" : tag, { className: left[at] ? "" : "number" }, cell),
      ),
    );
  const rest =
    more > 0 &&
    make(
      "tr",
      {},
      make(
        "td",
        { colSpan: header.length },
        `and ${more.toLocaleString("en")} more rows, which the download has`,
      ),
    );
  const body = make("tbody", {}, ...rows.map((cells) => row(cells)), rest);
  const whole = make(
    "table",
    {},
    make("thead", {}, row(header, "th")),
    body,
    footer && make("tfoot", {}, row(footer)),
  );
  return make("div", { className: "scroll", tabIndex: 0 }, whole);
}
