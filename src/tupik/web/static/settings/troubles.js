// An error stands at the control that it is about, with its remedies as buttons.

import { reveal, showMessage } from "../dom.js";

export class Troubles {
  // `controlFor(setting, message)` gives an `input`, the place for its `error`, and perhaps a `remedy`; or nothing.
  // `follow` takes an offer.
  constructor(controlFor, follow) {
    this.controlFor = controlFor;
    this.follow = follow;
    this.shown = null;
  }

  // At the first control that it mentions, unless it is about a row. `fallback` is a control too.
  show(trouble, fallback) {
    const mentioned = [...new Set(trouble.controls)]
      .map((setting) => this.controlFor(setting, trouble.text))
      .filter(Boolean);
    const isOfASheet = trouble.line !== null && !mentioned.some((control) => control.isSet);
    const control = (!isOfASheet && (mentioned.find(({ isSet }) => isSet) ?? mentioned[0])) || fallback;
    this.showAt(control, trouble.text, this.remedies(trouble, control));
  }

  showAt(control, text, remedies) {
    this.clear();
    showMessage(control.error, text, remedies);
    control.input?.setAttribute("aria-invalid", "true");
    reveal(control.input ?? control.error);
    this.shown = control;
  }

  // What the message offers; how to take back a setting that it blames; and the way to any other that it names.
  remedies(trouble, here = null) {
    const isInForce = ({ setting, value }) => value === true && this.controlFor(setting, "")?.isSet;
    const remedies = trouble.offers
      .filter((offer) => !isInForce(offer))
      .map((offer) => ({ words: offer.words, act: () => this.follow(offer) }));
    for (const setting of new Set(trouble.controls)) {
      const control = this.controlFor(setting, trouble.text);
      if (!control || trouble.offers.some((offer) => offer.setting === setting)) continue;
      if (control.remedy) remedies.push(control.remedy);
      else if (control.input && control.input !== here?.input)
        remedies.push({ words: `Go to “${control.label}”`, act: () => reveal(control.input) });
    }
    return remedies;
  }

  clear() {
    if (!this.shown) return;
    showMessage(this.shown.error, null);
    this.shown.input?.removeAttribute("aria-invalid");
    this.shown = null;
  }
}
