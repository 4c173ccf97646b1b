// A sheet with another source. Each of these gives the new `sheet`, and a `notice` of whatever could not be kept.

import { movedMarks, tracedLines } from "../work/tracing.js";
import { MAIN, NO_MARKS, NO_SHEET, hasRoles, isMarked } from "../work/work.js";

const BLANK_ROWS = [2, 3, 4];

// A file of the same name has been corrected, so it is read as before. Its rows may have moved, though.
export function withFile(sheet, source) {
  const isAgain = sheet.source?.name === source.name;
  const isAnyLost = isMarked(sheet) || (hasRoles(sheet) && !isAgain);
  return {
    sheet: isAgain ? { ...sheet, ...NO_MARKS, source } : { ...NO_SHEET, source },
    notice: isAnyLost && `The ticks, edits${isAgain ? "" : " and roles"} were for the earlier table, and are not used for this one.`,
  };
}

// `earlier` is the last text that was not empty, since a user may delete all before pasting it again.
export function withText(spec, sheet, earlier, text) {
  const name = spec.key === MAIN ? "pasted.txt" : `${spec.key}.csv`;
  const traced = earlier ? tracedLines(earlier.text, text) : new Map();
  if (!traced.size) return { ...withFile({ ...sheet, source: null }, { name, text }), isNew: true };

  const { marks, isAnyLost } = movedMarks(sheet, traced, earlier.text, text);
  const hasNumberedRole = Object.values(sheet.columns).some((column) => /^\d+$/.test(column));
  const width = (some) => some.trimStart().split("\n", 1)[0].split(/[\t,;|]/).length;
  let notice = isAnyLost && "Some ticks or edits were for rows or columns that are no longer in the text.";
  if (hasNumberedRole && width(earlier.text) !== width(text)) notice = "The columns have changed: check that each still has the right role.";
  return { sheet: { ...sheet, ...marks, source: { name: earlier.name, text } }, notice };
}

export function blankSheet(spec) {
  const source = { name: spec.key === MAIN ? "table.csv" : `${spec.key}.csv`, text: spec.header.replaceAll(",", "\t"), isBlank: true };
  return { ...NO_SHEET, source, added: BLANK_ROWS };
}
