// Making elements. Text is only ever added as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child != null && child !== false));
  return element;
}

export const button = (text, onclick, more = {}) => make("button", { type: "button", onclick, ...more }, text);

// `choices` holds pairs of a value and its words.
export function menu(label, choices, value = choices[0]?.[0]) {
  const options = choices.map(([choice, words]) => make("option", { value: choice, selected: choice === value }, words));
  return make("select", { ariaLabel: label }, ...options);
}

// `offers` are ways to settle it. Each becomes a button that calls `follow`.
export function showError(element, message, offers = [], follow = null) {
  element.replaceChildren(message ?? "", ...offers.map((offer) => button(offer.words, () => follow(offer))));
  element.hidden = !message;
}
