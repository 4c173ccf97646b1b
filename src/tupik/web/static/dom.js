// Making elements. Text is only ever added as text, never as markup.

export const byId = (id) => document.getElementById(id);

const isShown = (child) => child != null && child !== false;

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(isShown));
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.filter(isShown));
}

export const button = (text, onclick, more = {}) =>
  make("button", { type: "button", onclick, ...more }, text);

// `choices` holds pairs of a value and its words.
export function menu(label, choices, value = choices[0]?.[0]) {
  const select = make("select", { ariaLabel: label });
  setChoices(select, choices, value);
  return select;
}

// A value that is none of the choices is added, so that a menu never hides what is in force.
export function setChoices(select, choices, value = "") {
  const every = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value]];
  const signature = JSON.stringify(every);
  if (select.dataset.choices !== signature) {
    select.dataset.choices = signature;
    fill(select, ...every.map(([choice, words]) => make("option", { value: choice }, words)));
  }
  select.value = value;
}

// Each remedy has its `words`, and the function that will `act` on it.
export function showMessage(element, text, remedies = []) {
  const signature = JSON.stringify([text, remedies.map(({ words }) => words)]);
  element.remedies = remedies;
  element.hidden = !text;
  if (element.dataset.message === signature) return; // an alert would be read out again
  element.dataset.message = signature;
  fill(
    element,
    text,
    ...remedies.map(({ words }, place) => button(words, () => element.remedies[place].act())),
  );
}

export function reveal(element) {
  for (let part = element.closest("details"); part; part = part.parentElement.closest("details"))
    part.open = true;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "center" });
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
