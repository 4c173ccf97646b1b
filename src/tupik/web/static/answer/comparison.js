// What differs between an answer and the one before it.

const MOST_NAMED = 8;
const DECIMAL = /^-?\d+(\.\d+)?$/;

// Sentences. There are none for a first answer, or for one to the same question.
export function differences(before, after) {
  const asked = changesOf(
    before.settings,
    after.settings,
    (was, is) => `${was ?? "not set"} → ${is ?? "not set"}`,
  );
  if (before.signature.tables !== after.signature.tables) asked.push("a table");
  const found = [
    ...changesOf(before.totals, after.totals, figures),
    ...movesOf(before.placings, after.placings),
  ];
  const [was, is] = [before, after].map(verdictOf);
  if (was !== is) found.push(`Before: ${was}`);
  if (!asked.length && !found.length) return null;
  const isSame = JSON.stringify(before.blocks) === JSON.stringify(after.blocks);
  if (!found.length) found.push(isSame ? "The answer is the same." : "The totals are the same.");
  return { asked, found };
}

function verdictOf({ blocks, forms, verdict }) {
  return blocks[forms.findLastIndex(({ kind }) => kind === "verdict")] ?? verdict[1];
}

function changesOf(oldPairs, newPairs, worded) {
  const before = new Map(oldPairs);
  const after = new Map(newPairs);
  const labels = [...new Set([...after.keys(), ...before.keys()])].filter(
    (label) => before.get(label) !== after.get(label),
  );
  return labels.map((label) => `${label}: ${worded(before.get(label), after.get(label))}`);
}

// The difference is exact, since a total may have more digits than a float.
function figures(was, is) {
  if (!DECIMAL.test(was) || !DECIMAL.test(is)) return `${was ?? "none"} → ${is ?? "none"}`;
  const places = Math.max(...[was, is].map((figure) => figure.split(".")[1]?.length ?? 0));
  const units = (figure) => BigInt(figure.split(".")[0] + (figure.split(".")[1] ?? "").padEnd(places, "0"));
  const gain = units(is) - units(was);
  const digits = String(gain < 0 ? -gain : gain).padStart(places + 1, "0");
  const size = places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
  return `${was} → ${is} (${gain < 0 ? "−" : "+"}${size})`;
}

function movesOf(oldPlacings, newPlacings) {
  if (!oldPlacings || !newPlacings) return [];
  const before = byName(oldPlacings);
  const after = byName(newPlacings);
  const lacking = (some, others) =>
    [...some]
      .filter(([name]) => !others.has(name))
      .map(([name, place]) => (place ? `${name} (${place})` : name));
  const moved = [...after].filter(([name, place]) => before.has(name) && before.get(name) !== place);
  const lists = {
    "Now in the answer": lacking(after, before),
    "No longer in it": lacking(before, after),
    Changed: moved.map(([name, place]) => `${name} (${before.get(name) || "once"} → ${place || "once"})`),
  };
  const listed = (names) =>
    names.slice(0, MOST_NAMED).join("; ") +
    (names.length > MOST_NAMED ? `; and ${names.length - MOST_NAMED} more` : "");
  return Object.entries(lists).flatMap(([words, names]) =>
    names.length ? [`${words}: ${listed(names)}`] : [],
  );
}

// Several rows may have one name.
function byName(placings) {
  const places = new Map();
  for (const [name, place] of placings) {
    if (!places.has(name)) places.set(name, []);
    places.get(name).push(place);
  }
  const worded = (some) =>
    some.length > 1 && !some[0] ? `${some.length} rows` : some.sort().slice(0, MOST_NAMED).join(", ");
  return new Map([...places].map(([name, some]) => [name, worded(some)]));
}
