// Labelled inputs, each of which stands for a setting of the job.

import { make, menu } from "./dom.js";

export class Fields {
  constructor(holder, fields, values = {}) {
    this.controls = fields.map((field) => ({ field, input: inputFor(field, values[field.setting] ?? field.start) }));
    holder.replaceChildren(...this.controls.map(labelled));
  }

  // Pairs of a setting and its text, or true for a switch that is on.
  get options() {
    return this.controls.flatMap(({ field, input }) => {
      if (field.isFile) return [];
      if (field.isSwitch) return input.checked ? [[field.setting, true]] : [];
      const texts = field.repeats ? input.value.split("\n") : [input.value];
      return texts.map((text) => [field.setting, text.trim()]).filter(([, text]) => text);
    });
  }

  // The text of each setting that names a file on the command line.
  get files() {
    const files = this.controls.filter(({ field }) => field.isFile);
    return Object.fromEntries(files.map(({ field, input }) => [field.setting, input.value.trim()]));
  }

  // Fill in a setting's control, if there is one here.
  set(setting, value) {
    const control = this.controls.find(({ field }) => field.setting === setting);
    if (!control) return false;
    const { field, input } = control;
    if (field.isSwitch) input.checked = value;
    else input.value = field.repeats && input.value.trim() ? `${input.value.trim()}\n${value}` : value;
    return true;
  }

  // A setting that the file states need not be filled in.
  fromTheFile(setting, stated) {
    const { field, input } = this.controls.find((control) => control.field.setting === setting);
    input.required = field.isRequired && !stated;
    input.placeholder = stated ? `${stated}, from the file` : field.hint;
  }
}

function labelled({ field, input }) {
  return field.isSwitch ? make("label", {}, input, field.label) : make("label", {}, field.label, input);
}

function inputFor(field, value) {
  if (field.choices.length) return menu(field.label, [["", "Detect it"], ...field.choices.map((choice) => [choice, choice])]);
  if (field.isSwitch) return make("input", { type: "checkbox", checked: Boolean(value) });
  const properties = { value, required: field.isRequired, placeholder: field.hint };
  return field.isFile || field.repeats ? make("textarea", { ...properties, rows: 3 }) : make("input", properties);
}
