// When pasted text is edited, its rows move. Ticks and edits must move with them.

import { HEADER } from "./work.js";

const CELL_BREAKS = /[\t,;|]/;

// For each old line that is still there, its new number.
export function tracedLines(oldText, newText) {
  const before = oldText.split("\n");
  const after = newText.split("\n");
  const traced = new Map();
  const trace = (old, now) => traced.set(old + 1, now + 1);

  let start = 0;
  for (; start < Math.min(before.length, after.length) && before[start] === after[start]; start++) trace(start, start);
  let oldEnd = before.length;
  let newEnd = after.length;
  while (oldEnd > start && newEnd > start && before[oldEnd - 1] === after[newEnd - 1]) trace(--oldEnd, --newEnd);

  // Between the common start and end, lines may have changed places.
  const unclaimed = new Map();
  for (let now = newEnd - 1; now >= start; now--) {
    if (!unclaimed.has(after[now])) unclaimed.set(after[now], []);
    unclaimed.get(after[now]).push(now);
  }
  const changed = [];
  for (let old = start; old < oldEnd; old++) {
    const now = unclaimed.get(before[old])?.pop();
    if (now === undefined) changed.push(old);
    else trace(old, now);
  }

  // The rest were retyped, if as many are left on both sides and they are still alike.
  const fresh = [...unclaimed.values()].flat().sort((first, second) => first - second);
  if (fresh.length === changed.length) {
    changed.forEach((old, place) => areAlike(before[old], after[fresh[place]]) && trace(old, fresh[place]));
  }
  for (const old of traced.keys()) if (!before[old - 1].trim() || !after[traced.get(old) - 1].trim()) traced.delete(old);
  return traced;
}

function areAlike(first, second) {
  const cells = new Set(second.split(CELL_BREAKS).map((cell) => cell.trim()));
  const own = first.split(CELL_BREAKS).filter((cell) => cell.trim());
  const isRetyped = first.startsWith(second) || second.startsWith(first);
  return isRetyped || 2 * own.filter((cell) => cells.has(cell.trim())).length >= own.length;
}

// The sheet's marks on the new lines, and whether any had no line to go to.
export function movedMarks(sheet, traced, oldText, newText) {
  const firstAdded = newText.split("\n").length + 1;
  const moves = new Map([...traced, [HEADER, HEADER], ...sheet.added.map((line, place) => [line, firstAdded + place])]);
  const hasLine = (line) => moves.has(Number(line));
  const moved = (record) => {
    const kept = Object.entries(record).filter(([line]) => hasLine(line));
    return Object.fromEntries(kept.map(([line, value]) => [moves.get(Number(line)), value]));
  };
  // An edit names its column by its place, which no longer holds once the headings are more or fewer.
  const width = (text) => text.trimStart().split("\n", 1)[0].split(CELL_BREAKS).length;
  const cells = width(oldText) === width(newText) ? moved(sheet.cells) : {};
  const marks = {
    used: moved(sheet.used),
    marks: moved(sheet.marks),
    cells,
    added: sheet.added.map((line) => moves.get(line)),
    deleted: sheet.deleted.filter(hasLine).map((line) => moves.get(line)),
  };
  const size = (some) => Object.keys(marks).reduce((sum, key) => sum + Object.keys(some[key]).length, 0);
  return { marks, isAnyLost: size(marks) < size(sheet) };
}
