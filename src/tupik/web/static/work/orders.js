// Work as what is sent to the server; see `orders.py`.

import { textOfRule } from "../settings/forms.js";
import { blobOf, digestOf } from "./sources.js";
import { MAIN, isEdited } from "./work.js";

// Each request has the `order`, its `files`, and a `signature` that differs if the answer might.
export function requestToRun(job, work) {
  const given = job.sheets.filter((spec) => spec.key === MAIN || isGiven(work.sheets[spec.key]));
  const options = [
    ...given.flatMap((spec) => [
      ...optionsToRead(spec, work.sheets[spec.key]),
      ...marksOf(work.sheets[spec.key]),
    ]),
    ...optionsOf([...job.fields, ...job.moreFields], work.settings),
    ...rulesOf(job, work),
  ];
  const [main, ...others] = given.map(({ key }) => work.sheets[key]);
  const sides = others.map((sheet, place) => ({
    setting: given[place + 1].key,
    name: sheet.source.name,
    size: blobOf(sheet.source).size,
    edits: editsOf(sheet),
  }));
  const request = requestOf({ job: job.command, options, sides }, [...others, main]);
  request.order.title = work.title;
  return request;
}

// A rule that names a column of states keeps the rows that those would leave out, so a view needs the rules too.
// A side sheet may be read with some of the main one's settings, such as the decimal mark.
export function requestToView(job, work, spec) {
  const shared =
    spec.key === MAIN ? rulesOf(job, work) : optionsOf(job.sheets[0].reading, work.sheets[MAIN].reading);
  const options = [...shared, ...optionsToRead(spec, work.sheets[spec.key])];
  return requestOf({ job: job.command, options, view: spec.key }, [work.sheets[spec.key]]);
}

// An empty grid that was opened and never filled is no table.
export function isGiven({ source, cells }) {
  return Boolean(source) && (!source.isBlank || Object.keys(cells).length > 0);
}

function requestOf(fields, sheets) {
  const last = sheets.at(-1);
  const order = { ...fields, name: last.source.name, edits: editsOf(last) };
  const tables = JSON.stringify(
    sheets.map((sheet) => [sheet.source.name, digestOf(sheet.source), editsOf(sheet)]),
  );
  const signature = {
    tables: digestOf({ text: tables }),
    options: digestOf({ text: JSON.stringify(fields.options) }),
  };
  return { order, files: sheets.map(({ source }) => blobOf(source)), signature };
}

export const isSame = (first, second) =>
  first?.tables === second?.tables && first?.options === second?.options;

function editsOf(sheet) {
  return isEdited(sheet) ? { cells: sheet.cells, added: sheet.added, deleted: sheet.deleted } : null;
}

function optionsToRead(spec, sheet) {
  const rows = Object.entries(sheet.used).map(([line, isUsed]) => [isUsed ? spec.keep : spec.skip, line]);
  return [
    ...Object.entries(sheet.columns),
    ...rows,
    ...optionsOf([...spec.sifting, ...spec.reading], sheet.reading),
  ];
}

function rulesOf(job, work) {
  return work.rules.map((rule) => [rule.setting, textOfRule(job, rule)]).filter(([, text]) => text);
}

// Plain "row 3" could be an item's name.
function marksOf(sheet) {
  return Object.entries(sheet.marks).map(([line, setting]) => [setting, `row ${line} of the file`]);
}

// Pairs of a setting and its text, or true for a switch that is on.
function optionsOf(fields, values) {
  return fields.flatMap(({ setting, isSwitch, repeats }) => {
    const value = values[setting];
    if (!value) return [];
    if (isSwitch) return [[setting, true]];
    const texts = repeats ? String(value).split("\n") : [String(value)];
    return texts.map((text) => [setting, text.trim()]).filter(([, text]) => text);
  });
}
