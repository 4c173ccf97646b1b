// An answer's bars, and the loads of its resources. The fields are those of `report/pictures.py`.

import { make } from "../dom.js";

const COLOURS = [
  "#a6cee3",
  "#fdbf6f",
  "#b2df8a",
  "#cab2d6",
  "#fb9a99",
  "#ffed8f",
  "#8dd3c7",
  "#d9c3a5",
  "#f4cae4",
  "#bcd0f7",
];
const MOST_BOXES = 60; // for the bars that are cut alike

export function picture({ picture: [title, bars, profiles], ticks, checklist }) {
  const ends = [
    0,
    ...bars.flatMap(([, length, pieces]) => [
      length,
      ...pieces.flatMap(([start, own]) => [start, start + own]),
    ]),
  ];
  const low = ends.reduce((a, b) => Math.min(a, b));
  const span = ends.reduce((a, b) => Math.max(a, b)) - low || 1;

  function box(start, length, properties, ...children) {
    const element = make("div", properties, ...children);
    element.style.left = `${(100 * (Math.min(start, start + length) - low)) / span}%`;
    element.style.width = `${(100 * Math.abs(length)) / span}%`;
    return element;
  }

  function piece([start, length, name, figure, colour]) {
    // The style sheet hides a figure that does not fit, since a part of one is another number.
    const whole = make("span", { className: "figure" }, figure);
    whole.style.setProperty("--letters", figure.length);
    const element = box(
      start,
      length,
      { title: `${name} ${figure}`, className: "piece" },
      make("span", { className: "name" }, name),
      whole,
    );
    element.style.background = COLOURS.at(colour % COLOURS.length);
    return element;
  }

  const row = (label, middle, remark, check) =>
    make(
      "div",
      { className: "bar" },
      make("span", {}, label),
      middle,
      make("span", {}, remark),
      check && toTick(check),
    );
  const track = (length, pieces) =>
    make(
      "div",
      { className: "track" },
      length !== 0 && box(0, length, { className: "outline" }),
      ...pieces.map(piece),
    );
  const rows = bars.map(([label, length, pieces, remark], place) =>
    row(label, track(length, pieces), remark, checklist[place]),
  );
  const loads = profiles.map((one) => row(one[0], profile(one, span), `limit ${one[1]}`));
  const marks = ticks.map(([place, label]) => box(place, 0, { className: "tick" }, label));
  const axis = ticks.length > 0 && row("", make("div", { className: "track axis" }, ...marks), "");
  const isGantt = bars.every(([, , pieces]) => pieces.every(([, , , figure]) => !figure));
  return make(
    "figure",
    {},
    make("figcaption", {}, title),
    make("div", { className: isGantt ? "bars gantt" : "bars" }, axis, ...rows, ...loads),
  );
}

// All of a bar's pieces in words, and a box for each bar that is cut so.
function toTick([first, last, pieces]) {
  const count = last - first + 1;
  const numbers =
    count > MOST_BOXES
      ? [`${first} to ${last}`]
      : Array.from({ length: count }, (_, place) => String(first + place));
  const unbroken = pieces.split(/(?<=, )/).map((piece) => make("span", {}, piece));
  const boxes = numbers.map((number) =>
    make("label", {}, make("input", { type: "checkbox", ariaLabel: `Number ${number} is done` }), number),
  );
  return make("div", { className: "check" }, make("p", {}, ...unbroken), make("div", {}, ...boxes));
}

function profile([, capacity, times, loads], span) {
  const y = (load) => 100 - (92 * load) / (capacity || 1);
  const steps = times.map((time, at) => `H${(100 * time) / span}V${y(loads[at])}`);
  const chart = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true });
  chart.append(
    svg("path", { d: `M0 100${steps.join("")}Z` }),
    svg("line", { x1: 0, x2: 100, y1: y(capacity), y2: y(capacity) }),
  );
  return chart;
}

function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
