// A kind of rule is a form: words, and blanks whose entries make its text. The job gives them; see `description.py`.

export const isBlank = (part) => typeof part !== "string";

// None for a rule that is only its text, as one from a piece of advice is.
export const formOf = (job, rule) =>
  "text" in rule ? undefined : job.rules.find(({ setting }) => setting === rule.setting);

export const blanksOf = (form) => form.parts.filter(isBlank);

export function isShown(form, entries, blank) {
  if (!blank.only_if) return true;
  const [label, shownWith] = blank.only_if;
  return shownWith.includes(entries[blanksOf(form).findIndex((other) => other.label === label)]);
}

export function textOfRule(job, rule) {
  const form = formOf(job, rule);
  if (!form) return rule.text;
  const written = blanksOf(form).map((blank, place) => {
    const entry = (rule.entries[place] ?? "").trim();
    if (!isShown(form, rule.entries, blank)) return "";
    if (!entry) return blank.if_empty;
    const quote = entry.includes(blank.quote) ? "" : blank.quote;
    return blank.before + quote + entry + quote;
  });
  return written.join("");
}

// The place of the first blank that must be filled and is not, or -1.
export function firstGap(form, entries) {
  const needsEntry = (blank) => !blank.is_optional && !blank.choices.length && isShown(form, entries, blank);
  return blanksOf(form).findIndex((blank, place) => needsEntry(blank) && !entries[place]?.trim());
}
