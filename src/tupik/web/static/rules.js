// Rules from menus. The job gives each kind of rule as a form: words, and blanks whose entries make its text.

import { button, make, menu } from "./dom.js";

const isBlank = (part) => typeof part !== "string";

export class Rules {
  // Each of the `rules` to start with is a form's setting, and then an entry for each blank.
  constructor(holder, forms, rules = []) {
    this.columns = [];
    this.rules = [];
    this.list = make("div");
    const adders = forms.map((form) => button(`+ Add ${form.noun}`, () => this.add(form, []).inputs[0].focus()));
    holder.replaceChildren(this.list, make("div", { className: "row" }, ...adders));
    for (const [setting, ...entries] of rules) this.add(forms.find((form) => form.setting === setting), entries);
  }

  get options() {
    return this.rules.map((rule) => [rule.form.setting, textOf(rule)]);
  }

  // Offer these columns. One that a rule already names stays, so that the rule never silently changes.
  offer(header) {
    const columns = header.map((name, at) => name || String(at + 1));
    if (JSON.stringify(columns) === JSON.stringify(this.columns)) return;
    this.columns = columns;
    this.rules.forEach((rule) => this.draw(rule));
  }

  add(form, entries) {
    const rule = { form, blanks: form.parts.filter(isBlank), entries, row: make("div", { className: "row rule" }) };
    this.rules.push(rule);
    this.list.append(rule.row);
    this.draw(rule);
    return rule;
  }

  draw(rule) {
    rule.inputs = rule.blanks.map((blank, place) => this.inputFor(blank, rule.entries[place]));
    const parts = rule.form.parts.map((part) => (isBlank(part) ? rule.inputs[rule.blanks.indexOf(part)] : part));
    rule.row.replaceChildren(...parts, button("Remove", () => this.remove(rule), { className: "link" }));
    rule.row.oninput = () => update(rule);
    update(rule);
  }

  remove(rule) {
    this.rules = this.rules.filter((other) => other !== rule);
    this.list.nextSibling.firstChild.focus();
    this.list.dispatchEvent(new Event("input", { bubbles: true }));
    rule.row.remove();
  }

  inputFor(blank, entry) {
    if (blank.columns === null && !blank.choices.length) {
      return make("input", { ariaLabel: blank.label, placeholder: blank.label, required: !blank.is_optional, value: entry ?? "" });
    }
    const names = blank.columns === null ? [] : [...new Set([...this.columns, entry].filter(Boolean))];
    const choices = [...blank.choices, ...names.map((name) => [name, blank.columns + name])];
    return menu(blank.label, choices, entry || undefined);
  }
}

function update(rule) {
  rule.entries = rule.inputs.map((input) => input.value);
  rule.inputs.forEach((input, place) => {
    input.hidden = input.disabled = !isShown(rule, rule.blanks[place]);
  });
}

function isShown({ blanks, entries }, blank) {
  if (!blank.only_if) return true;
  const [label, shownWith] = blank.only_if;
  return shownWith.includes(entries[blanks.findIndex((other) => other.label === label)]);
}

function textOf(rule) {
  const written = rule.blanks.map((blank, place) => {
    const entry = rule.entries[place].trim();
    if (!isShown(rule, blank)) return "";
    if (!entry) return blank.if_empty;
    const quote = entry.includes(blank.quote) ? "" : blank.quote;
    return blank.before + quote + entry + quote;
  });
  return written.join("");
}
