// A sheet with another source. Each of these gives the new `sheet`, and a `notice` of whatever could not be kept.

import { Tracing } from "../work/tracing.js";
import { MAIN, NO_MARKS, NO_SHEET, isMarked } from "../work/work.js";

const BLANK_ROWS = [2, 3, 4];

// A file of the same name has been corrected, so it is read as before. Its rows may have moved, though.
export function withFile(sheet, source) {
  return withAnother(sheet, source, sheet.source?.name === source.name);
}

function withAnother(sheet, source, isReadAlike) {
  const isSaidHowToRead = Object.values({ ...sheet.columns, ...sheet.reading }).some(Boolean);
  const lost = [
    isMarked(sheet) && "ticks and edits",
    isSaidHowToRead && !isReadAlike && "roles and filters",
  ].filter(Boolean);
  return {
    sheet: isReadAlike ? { ...sheet, ...NO_MARKS, source } : { ...NO_SHEET, source },
    notice: lost.length > 0 && `The earlier table's ${lost.join(", and its ")} are not used for this one.`,
    isNew: true,
  };
}

export function withAnotherText(spec, sheet, text) {
  return withAnother(sheet, { name: pastedName(spec), text }, false);
}

export function withText(spec, sheet, text) {
  const earlier = isPasted(sheet.source) && sheet.source;
  const source = { name: pastedName(spec), text };
  if (!earlier) return withAnotherText(spec, sheet, text);
  const tracing = new Tracing(earlier.text, text);
  if (tracing.isAnotherTable) return withAnother(sheet, source, tracing.hasSameHeadings);

  const { marks, isAnyLost } = tracing.movedMarks(sheet);
  const hasNumberedRole = Object.values(sheet.columns).some((column) => /^\d+$/.test(column));
  let notice =
    isAnyLost && "Some ticks or edits were for cells that have changed in the text, and are no longer used.";
  if (hasNumberedRole && !tracing.hasSameColumns)
    notice = "The columns have changed: check that each has the right role.";
  return { sheet: { ...sheet, ...marks, source: { name: earlier.name, text } }, notice };
}

export const isPasted = (source) => source?.text !== undefined && !source.isBlank;

export const pastedName = (spec) => (spec.key === MAIN ? "pasted.txt" : `${spec.key}.csv`);

export function blankSheet(spec) {
  const name = spec.key === MAIN ? "table.csv" : `${spec.key}.csv`;
  return {
    ...NO_SHEET,
    source: { name, text: spec.header.replaceAll(",", "\t"), isBlank: true },
    added: BLANK_ROWS,
  };
}
