// Labelled inputs, each of which stands for a setting, and has a place for its error.

import { fill, make, setChoices, showMessage } from "../dom.js";

export class Fields {
  // `onchange` gets a field and its new value. `menus` has the plain names of further settings that are chosen.
  constructor(holder, fields, onchange, menus = []) {
    this.controls = fields.map((field) => {
      const input = inputFor(field, menus.includes(field.plain));
      input.oninput = () => onchange(field, field.isSwitch ? input.checked : input.value);
      const error = make("p", { className: "error", role: "alert", id: `error-${field.setting}` });
      showMessage(error, null);
      input.setAttribute("aria-describedby", error.id);
      const label = field.isSwitch
        ? make("label", { className: "switch" }, input, field.label)
        : make("label", {}, field.label, input);
      return { field, input, error, element: make("div", {}, label, error) };
    });
    fill(holder, ...this.controls.map(({ element }) => element));
  }

  // `choices` has those of the further menus, by their plain names. With none to choose from, one is hidden.
  show(values, choices = {}) {
    for (const { field, input, element } of this.controls) {
      const value = values[field.setting] ?? "";
      if (field.isSwitch) input.checked = Boolean(value);
      else if (input.tagName === "SELECT") setChoices(input, choices[field.plain] ?? field.choices, value);
      else if (input.value !== value) input.value = value;
      element.hidden = input.tagName === "SELECT" && input.length < 2 && !value;
    }
  }

  controlFor(setting) {
    return this.controls.find(({ field }) => field.setting === setting);
  }

  // A setting that the file states need not be filled in.
  fromTheFile(setting, stated) {
    const control = this.controlFor(setting);
    if (control) control.input.placeholder = stated ? `${stated}, from the file` : control.field.hint;
  }
}

function inputFor(field, isMenu) {
  if (isMenu || field.choices.length) return make("select", { ariaLabel: field.label });
  if (field.isSwitch) return make("input", { type: "checkbox" });
  const properties = { placeholder: field.hint, ariaRequired: field.isRequired, autocomplete: "off" };
  if (field.repeats) return make("textarea", { ...properties, rows: 2 });
  return make("input", field.isDate ? { ...properties, type: "date" } : properties);
}
