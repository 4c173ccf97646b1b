// A job as one file. This is stored data: every later release must open each version, as `docs/web.md` has it.

import { formOf } from "../settings/forms.js";
import { NO_SHEET, newWork } from "./work.js";

export const EXTENSION = ".tupik";

const FORMAT = "tupik job";
const VERSION = 1;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const WHOLE = /^\d{1,8}$/;

export function jobFileOf(job, work) {
  return new Blob([JSON.stringify({ format: FORMAT, version: VERSION, job: job.command, ...work }), "\n"], {
    type: "application/json",
  });
}

// By its start, so that it opens under any name.
export async function isJobFile(file) {
  return (
    file.name.endsWith(EXTENSION) || /^\s*\{\s*"format":\s*"tupik job"/.test(await file.slice(0, 100).text())
  );
}

// The job and its work. Anything that is not understood is an error, since to drop it could change the answer.
export function opened(text, jobs) {
  let file;
  try {
    file = JSON.parse(text);
  } catch {
    throw new Error("it is damaged, or is no job that Tupik saved");
  }
  if (file?.format !== FORMAT) throw new Error("it is no job that Tupik saved");
  if (file.version > VERSION) throw new Error(`it has version ${file.version}, and needs a later Tupik`);
  check(file.version === VERSION, "version");
  const job = jobs.find(({ command }) => command === file.job);
  check(job, "job");
  check(isText(file.title), "title");
  check(areSettings(file.settings, [...job.fields, ...job.moreFields]), "settings");
  check(Array.isArray(file.rules) && file.rules.every((rule) => isRule(job, rule)), "rules");
  check(
    isRecord(file.sheets, (key) => job.sheets.some((spec) => spec.key === key), Boolean),
    "tables",
  );
  const work = newWork(job);
  for (const spec of job.sheets)
    work.sheets[spec.key] = checkedSheet(spec, { ...NO_SHEET, ...file.sheets[spec.key] });
  return {
    job,
    work: { ...work, title: file.title, settings: { ...work.settings, ...file.settings }, rules: file.rules },
  };
}

function checkedSheet(spec, { source, columns, reading, used, marks, cells, added, deleted }) {
  const isLine = (key) => WHOLE.test(key);
  const isFile = isText(source?.base64) && source.base64.length % 4 === 0 && BASE64.test(source.base64);
  check(
    source === null || (isText(source.name) && (isText(source.text) || (isFile && !("text" in source)))),
    "table",
  );
  check(
    isRecord(columns, (key) => Object.hasOwn(spec.columns, key), isText),
    "columns",
  );
  check(areSettings(reading, [...spec.sifting, ...spec.reading]), "settings for reading");
  check(
    isRecord(
      used,
      (key) => isLine(key) && spec.skip,
      (value) => typeof value === "boolean",
    ),
    "ticks",
  );
  check(
    isRecord(marks, isLine, (value) => Object.hasOwn(spec.marks, value)),
    "ticks",
  );
  check(
    isRecord(cells, isLine, (row) => isRecord(row, (column) => /^\d{1,3}$/.test(column), isText)),
    "edits",
  );
  check(
    [added, deleted].every((lines) => Array.isArray(lines) && lines.every(Number.isInteger)),
    "edits",
  );
  return { source, columns, reading, used, marks, cells, added, deleted };
}

function check(holds, part) {
  if (!holds) throw new Error(`it is damaged in its ${part}`);
}

const isText = (value) => typeof value === "string";

function isRecord(record, isKey, isValue) {
  const isObject = typeof record === "object" && record !== null && !Array.isArray(record);
  return isObject && Object.entries(record).every(([key, value]) => isKey(key) && isValue(value, key));
}

function areSettings(values, fields) {
  const fieldOf = (key) => fields.find(({ setting }) => setting === key);
  return isRecord(
    values,
    fieldOf,
    (value, key) => isText(value) || (fieldOf(key).isSwitch && typeof value === "boolean"),
  );
}

function isRule(job, rule) {
  if (!Object.hasOwn(job.labels, rule?.setting)) return false;
  if ("text" in rule) return isText(rule.text) || rule.text === true;
  return Boolean(formOf(job, rule)) && Array.isArray(rule.entries) && rule.entries.every(isText);
}
