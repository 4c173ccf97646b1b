// An answer's bars, and the loads of its resources. The fields are those of `report/pictures.py`.

import { make } from "./dom.js";

const COLOURS = ["#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99", "#ffed8f", "#8dd3c7", "#d9c3a5", "#f4cae4", "#bcd0f7"];

export function picture([title, bars, profiles], ticks) {
  const ends = [0, ...bars.flatMap(([, length, pieces]) => [length, ...pieces.flatMap(([start, own]) => [start, start + own])])];
  const low = ends.reduce((a, b) => Math.min(a, b));
  const span = ends.reduce((a, b) => Math.max(a, b)) - low || 1;

  function box(start, length, properties, ...children) {
    const element = make("div", properties, ...children);
    element.style.left = `${(100 * (Math.min(start, start + length) - low)) / span}%`;
    element.style.width = `${(100 * Math.abs(length)) / span}%`;
    return element;
  }

  function piece([start, length, name, figure, colour]) {
    const element = box(start, length, { title: `${name} ${figure}` }, make("span", {}, name), make("span", {}, figure));
    element.style.background = COLOURS.at(colour % COLOURS.length);
    return element;
  }

  const row = (label, middle, remark) => [make("span", {}, label), middle, make("span", {}, remark)];
  const track = (length, pieces) => make("div", { className: "track" }, length !== 0 && box(0, length, { className: "outline" }), ...pieces.map(piece));
  const rows = bars.flatMap(([label, length, pieces, remark]) => row(label, track(length, pieces), remark));
  const loads = profiles.flatMap((one) => row(one[0], profile(one, span), `limit ${one[1]}`));
  const marks = ticks.map(([place, label]) => box(place, 0, { className: "tick" }, label));
  const axis = ticks.length ? row("", make("div", { className: "track axis" }, ...marks), "") : [];
  const isGantt = bars.every(([, , pieces]) => pieces.every(([, , , figure]) => !figure));
  return make("figure", {}, make("figcaption", {}, title), make("div", { className: isGantt ? "bars gantt" : "bars" }, ...axis, ...rows, ...loads));
}

function profile([, capacity, times, loads], span) {
  const y = (load) => 100 - (92 * load) / (capacity || 1);
  const steps = times.map((time, at) => `H${(100 * time) / span}V${y(loads[at])}`);
  const chart = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true });
  chart.append(svg("path", { d: `M0 100${steps.join("")}Z` }), svg("line", { x1: 0, x2: 100, y1: y(capacity), y2: y(capacity) }));
  return chart;
}

function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
