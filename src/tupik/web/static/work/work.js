// All that the user has said of one job. It is plain data, and a change makes a new copy, which Undo can go back from.

export const MAIN = "main";
export const HEADER = 0; // the line by which an edit names the headings

// Lines are the numbers that the source gives its rows, and columns count from 0.
export const NO_MARKS = {
  used: {}, // by line, whether a row that the user has ticked or unticked is used
  marks: {}, // by line, the setting that is to name the row
  cells: {}, // by line and column, the edited text
  added: [],
  deleted: [],
};

export const NO_SHEET = {
  source: null,
  columns: {}, // by setting, the column that the user has chosen
  reading: {}, // by setting, the text of a control under the grid
  ...NO_MARKS,
};

export function newWork(job) {
  return {
    title: "",
    settings: Object.fromEntries(job.fields.map(({ setting, start }) => [setting, start])),
    rules: [], // each has a `setting`, and the `entries` of its form or else its `text`
    sheets: Object.fromEntries(job.sheets.map(({ key }) => [key, NO_SHEET])),
  };
}

export function exampleOf(job) {
  const { table, fields, rules } = job.example;
  const work = newWork(job);
  const texts = { ...fields, [MAIN]: table };
  for (const { key } of job.sheets.filter(({ key }) => texts[key])) {
    work.sheets[key] = {
      ...NO_SHEET,
      source: { name: key === MAIN ? "example.csv" : `${key}.csv`, text: texts[key] },
    };
  }
  Object.assign(
    work.settings,
    Object.fromEntries(Object.entries(fields).filter(([name]) => !(name in work.sheets))),
  );
  work.rules = rules.map(([setting, ...entries]) => ({ setting, entries }));
  return work;
}

export function withSheet(work, key, changes) {
  return { ...work, sheets: { ...work.sheets, [key]: { ...work.sheets[key], ...changes } } };
}

export function without(record, ...keys) {
  const rest = { ...record };
  for (const key of keys) delete rest[key];
  return rest;
}

const count = (record) => Object.keys(record).length;

export const isEdited = (sheet) => count(sheet.cells) + sheet.added.length + sheet.deleted.length > 0;
export const isMarked = (sheet) => isEdited(sheet) || count(sheet.used) + count(sheet.marks) > 0;

// The work with one setting set, wherever its control is. An empty value clears it.
export function withSetting(job, work, setting, value) {
  const merged = (field, old) => (field.repeats && value && old?.trim() ? `${old.trim()}\n${value}` : value);
  for (const spec of job.sheets) {
    const sheet = work.sheets[spec.key];
    if (setting === spec.skip || setting === spec.keep) {
      return withSheet(work, spec.key, { used: { ...sheet.used, [value]: setting === spec.keep } });
    }
    if (setting in spec.columns) {
      const columns = value ? { ...sheet.columns, [setting]: value } : without(sheet.columns, setting);
      return withSheet(work, spec.key, { columns });
    }
    const field = [...spec.sifting, ...spec.reading].find((each) => each.setting === setting);
    if (field) {
      const reading = { ...sheet.reading, [setting]: merged(field, sheet.reading[setting]) };
      return withSheet(work, spec.key, {
        ...(field.plain === "sheet" && { columns: {}, ...NO_MARKS }),
        reading,
      });
    }
  }
  const field = [...job.fields, ...job.moreFields].find((each) => each.setting === setting);
  if (field)
    return { ...work, settings: { ...work.settings, [setting]: merged(field, work.settings[setting]) } };
  if (!value) return { ...work, rules: work.rules.filter((rule) => rule.setting !== setting) };
  return { ...work, rules: [...work.rules, { setting, text: value }] };
}
