// Labelled inputs, each of which stands for an option of the command.

import { make, menu } from "./dom.js";

export class Fields {
  constructor(holder, fields, values = {}) {
    this.inputs = new Map(fields.map((field) => [field, inputFor(field, values[field.flag] ?? field.value)]));
    const labelled = ([field, input]) => make("label", {}, ...(field.kind === "check" ? [input, field.label] : [field.label, input]));
    holder.replaceChildren(...[...this.inputs].map(labelled));
  }

  input(flag) {
    return [...this.inputs].find(([field]) => field.flag === flag)?.[1];
  }

  get options() {
    return [...this.inputs].flatMap(([field, input]) => {
      if (field.kind === "check") return input.checked ? [[field.flag, true]] : [];
      const texts = field.repeats ? input.value.split("\n") : [input.value];
      return texts.map((text) => [field.flag, text.trim()]).filter(([, text]) => text);
    });
  }
}

function inputFor(field, value = "") {
  if (field.choices) return menu(field.label, [["", "Detect it"], ...field.choices.map((choice) => [choice, choice])]);
  if (field.kind === "check") return make("input", { type: "checkbox", checked: Boolean(value) });
  const properties = { value, required: Boolean(field.required), placeholder: field.placeholder ?? "" };
  return field.kind === "lines" ? make("textarea", { ...properties, rows: 3 }) : make("input", properties);
}
