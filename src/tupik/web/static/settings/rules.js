// The rules, each as a row of menus and inputs.

import { button, fill, make, setChoices, showMessage } from "../dom.js";
import { blanksOf, firstGap, formOf, isBlank, isShown, textOfRule } from "./forms.js";

const QUOTED_LETTERS = 30; // a message may cut a rule short after these

export class Rules {
  // `onchange` gets the new rules, and the kind of change.
  constructor(holder, job, onchange) {
    this.job = job;
    this.onchange = onchange;
    this.rules = [];
    this.rows = [];
    this.list = make("div");
    this.adders = job.rules.map((form) => button(`+ Add ${form.noun}`, () => this.add(form)));
    fill(holder, this.list, make("div", { className: "row" }, ...this.adders));
  }

  // `columns` has pairs of a column's name in a rule and its heading.
  show(rules, columns) {
    const shapeOf = (some) => JSON.stringify(some.map((rule) => [rule.setting, "text" in rule]));
    if (shapeOf(rules) !== shapeOf(this.rules)) {
      this.rows = rules.map((rule, place) => this.rowFor(rule, place));
      fill(this.list, ...this.rows.map(({ element }) => element));
    }
    this.rules = rules;
    rules.forEach((rule, place) => this.refresh(this.rows[place], rule, columns));
  }

  // The control of the rule that a message is about.
  controlFor(setting, message) {
    const places = [...this.rules.keys()].filter((place) => this.rules[place].setting === setting);
    const isQuoted = (place) =>
      message.includes(String(textOfRule(this.job, this.rules[place])).slice(0, QUOTED_LETTERS));
    const place = places.find(isQuoted) ?? places.at(-1);
    return place === undefined ? null : this.control(place, 0);
  }

  // The first blank that must be filled and is not.
  get gap() {
    for (const [place, rule] of this.rules.entries()) {
      const form = formOf(this.job, rule);
      const blank = form ? firstGap(form, rule.entries) : -1;
      if (blank >= 0) return { ...this.control(place, blank), label: blanksOf(form)[blank].label };
    }
    return null;
  }

  control(place, blank) {
    const { inputs, error } = this.rows[place];
    return {
      input: inputs[blank],
      error,
      remedy: { words: "Remove this rule", act: () => this.remove(place) },
    };
  }

  add(form) {
    const entries = blanksOf(form).map((blank) => blank.choices[0]?.[0] ?? "");
    this.onchange([...this.rules, { setting: form.setting, entries }]);
    this.rows.at(-1).inputs[0].focus();
  }

  remove(place) {
    this.onchange(this.rules.filter((_, other) => other !== place));
    this.adders[0]?.focus();
  }

  rowFor(rule, place) {
    const form = formOf(this.job, rule);
    const label = this.job.labels[rule.setting];
    const blanks = form ? blanksOf(form) : [];
    const inputs = form
      ? blanks.map(inputFor)
      : [make("input", { ariaLabel: label, className: "wide", readOnly: rule.text === true })];
    const parts = form
      ? form.parts.map((part) => (isBlank(part) ? inputs[blanks.indexOf(part)] : part))
      : [label, ...inputs];
    if (form?.hint) parts.push(make("span", { className: "hint" }, form.hint));
    const error = make("p", { className: "error", role: "alert" });
    showMessage(error, null);
    const element = make(
      "div",
      { className: "row rule" },
      ...parts,
      button("Remove", () => this.remove(place), { className: "link" }),
      error,
    );
    blanks.forEach((blank, number) => {
      if (!blank.is_open) return;
      const suggestions = make("datalist", { id: `suggestions-${place}-${number}` });
      inputs[number].setAttribute("list", suggestions.id);
      element.append(suggestions);
    });
    element.oninput = () => {
      const values = inputs.map((input) => input.value);
      const changed = form
        ? { setting: rule.setting, entries: values }
        : { setting: rule.setting, text: values[0] };
      this.onchange(this.rules.with(place, changed), `rule ${place}`);
    };
    return { element, inputs, error };
  }

  // A column that a rule names stays on offer when the table loses it, so that the rule never silently changes.
  refresh({ inputs }, rule, columns) {
    const form = formOf(this.job, rule);
    if (!form) return setText(inputs[0], rule.text === true ? "yes" : rule.text);
    blanksOf(form).forEach((blank, place) => {
      const input = inputs[place];
      const entry = rule.entries[place] ?? "";
      input.hidden = !isShown(form, rule.entries, blank);
      if (input.list) fill(input.list, ...columns.map(([value]) => make("option", { value })));
      if (input.tagName === "INPUT") return setText(input, entry);
      const offered =
        blank.columns === null ? [] : columns.map(([name, heading]) => [name, blank.columns + heading]);
      setChoices(
        input,
        [...(blank.choices.length ? blank.choices : [["", "Choose a column"]]), ...offered],
        entry,
      );
    });
  }
}

function inputFor(blank) {
  const isTyped = blank.is_open || (blank.columns === null && !blank.choices.length);
  return isTyped
    ? make("input", { ariaLabel: blank.label, placeholder: blank.label })
    : make("select", { ariaLabel: blank.label });
}

function setText(input, text) {
  if (input.value !== text) input.value = text;
}
