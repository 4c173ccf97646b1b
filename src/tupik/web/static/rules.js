// Rules from menus. Each kind has its words, its inputs, and the option that they make.

import { button, make, menu } from "./dom.js";

const COLUMN = Symbol("a menu of the table's columns");
const quoted = (name) => (name.includes('"') ? name : `"${name}"`);
const text = (label, required = true) => ({ label, required });
const sameEntry = (flag) => ([column, entry]) => [flag, entry ? `${column} is ${entry}` : column];

const KINDS = {
  limit: {
    add: "a limit",
    parts: [
      { label: "What is limited", choices: [["", "The number taken"]], columns: "The total of " },
      { label: "Where", choices: [["", "in all"], ["per", "for each"], ["where", "where"]] },
      COLUMN,
      text("is exactly this entry"),
      { label: "How", choices: [["<=", "is at most"], [">=", "is at least"], ["=", "is exactly"]] },
      text("Number"),
    ],
    hidden: ([, scope]) => [false, false, !scope, scope !== "where"],
    option([subject, scope, column, entry, sign, number]) {
      const within = { "": "", per: ` per ${quoted(column)}`, where: ` where ${quoted(column)} is ${quoted(entry)}` }[scope];
      return ["rule", `${subject ? quoted(subject) : "count"}${within} ${sign} ${number}`];
    },
  },
  include: { add: "a must", parts: ["Always take", text("Name")], option: ([name]) => ["include", name] },
  exclude: { add: "a ban", parts: ["Never take", text("Name")], option: ([name]) => ["exclude", name] },
  needs: { add: "dependencies", parts: ["A row is taken only with those named in", COLUMN], option: ([column]) => ["needs", column] },
  conflicts: { add: "conflicts", parts: ["A row is never taken with those named in", COLUMN], option: ([column]) => ["conflicts", column] },
  together: { add: "who plays together", parts: ["Keep together those with the same", COLUMN, text("Only this entry", false)], option: sameEntry("together") },
  apart: { add: "who plays apart", parts: ["Keep apart those with the same", COLUMN, text("Only this entry", false)], option: sameEntry("apart") },
  resource: {
    add: "a limited resource",
    parts: ["At any time,", COLUMN, "is at most", text("Number")],
    option: ([column, number]) => ["resource", `${column}=${number}`],
  },
};

export class Rules {
  constructor(holder, kinds = [], rules = []) {
    this.columns = [];
    this.rules = [];
    this.list = make("div");
    const adders = kinds.map((kind) => button(`+ Add ${KINDS[kind].add}`, () => this.add(kind, []).inputs[0].focus()));
    holder.replaceChildren(this.list, make("div", { className: "row" }, ...adders));
    for (const [kind, ...values] of rules) this.add(kind, values);
  }

  get options() {
    return this.rules.map(({ kind, values }) => KINDS[kind].option(values.map((value) => value.trim())));
  }

  // Offer these columns. One that a rule already names stays, so that the rule never silently changes.
  offer(header) {
    const columns = header.map((name, at) => name || String(at + 1));
    if (JSON.stringify(columns) === JSON.stringify(this.columns)) return;
    this.columns = columns;
    this.rules.forEach((rule) => this.draw(rule));
  }

  add(kind, values) {
    const rule = { kind, values: [...values], row: make("div", { className: "row rule" }) };
    this.rules.push(rule);
    this.list.append(rule.row);
    return this.draw(rule);
  }

  draw(rule) {
    const { parts, hidden = () => [] } = KINDS[rule.kind];
    let place = 0;
    const shown = parts.map((part) => (typeof part === "string" ? part : this.inputFor(part, rule.values[place++])));
    rule.inputs = shown.filter((part) => typeof part !== "string");
    const update = () => {
      rule.values = rule.inputs.map((input) => input.value);
      hidden(rule.values).forEach((is, at) => Object.assign(rule.inputs[at], { hidden: is, disabled: is }));
    };
    const remove = () => {
      this.rules = this.rules.filter((other) => other !== rule);
      this.list.nextSibling.firstChild.focus();
      this.list.dispatchEvent(new Event("input", { bubbles: true }));
      rule.row.remove();
    };
    rule.row.oninput = update;
    rule.row.replaceChildren(...shown, button("Remove", remove, { className: "link" }));
    update();
    return rule;
  }

  inputFor(part, value) {
    const columns = (before) => [...new Set([...this.columns, value].filter(Boolean))].map((name) => [name, before + name]);
    if (part === COLUMN) return menu("Column", columns(""), value || undefined);
    if (part.choices) return menu(part.label, [...part.choices, ...(part.columns ? columns(part.columns) : [])], value);
    return make("input", { ariaLabel: part.label, placeholder: part.label, required: part.required, value: value ?? "" });
  }
}
