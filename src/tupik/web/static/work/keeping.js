// The desk's state in the browser, for as long as the tab lives.
//
// It is in session storage, which ends with the tab but holds little. So a large source goes to IndexedDB.
// That outlives the tab, and a later Tupik on another port could not clear it. Hence it is encrypted, with a key
// that only session storage has.

import { contentOf } from "./sources.js";

const STATE = "tupik-state";
const KEY = "tupik-key";
const DATABASE = "tupik";
const STORE = "sources";
const VERSION = 1;

const LONGEST_INLINE = 200_000; // in letters
const WAIT_MS = 200;
const STALE_MS = 7 * 24 * 3600 * 1000; // after which a source is taken for a closed tab's

export class Keeper {
  // `stateOf` gives what is to be kept. `tell` is told whether that could be done.
  constructor(stateOf, tell) {
    this.stateOf = stateOf;
    this.tell = tell;
    this.ids = new Map(); // of the sources in the database
    this.writing = 0;
    this.hasLost = false;
    this.timer = null;
    addEventListener("pagehide", () => this.timer && this.keep());
    addEventListener("beforeunload", (event) => {
      if (this.timer) this.keep();
      if (this.writing) event.preventDefault();
    });
  }

  keepSoon() {
    this.timer ??= setTimeout(() => this.keep(), WAIT_MS);
  }

  keep() {
    clearTimeout(this.timer);
    this.timer = null;
    const state = this.stateOf();
    // Answers can be found again, so they give way first.
    this.tell([state, { ...state, answers: {} }].some((some) => this.write(some)));
  }

  write(state) {
    const sources = [];
    const place = (source) => (sources.includes(source) ? sources.indexOf(source) : sources.push(source) - 1);
    const body = JSON.stringify(state, (key, value) => (key === "source" && value ? place(value) : value));
    const isLarge = (source) => contentOf(source).length > LONGEST_INLINE;
    const entries = sources.map((source) => (isLarge(source) ? this.idOf(source) : source));
    try {
      sessionStorage.setItem(STATE, JSON.stringify({ version: VERSION, body, sources: entries }));
    } catch {
      return false;
    }
    for (const [source, id] of this.ids) {
      if (sources.includes(source)) continue;
      this.ids.delete(source);
      inDatabase((store) => store.delete(id)).catch(() => {}); // it is then stale in a week
    }
    return true;
  }

  idOf(source) {
    if (!this.ids.has(source)) {
      const id = `${Date.now()} ${crypto.randomUUID()}`;
      this.ids.set(source, id);
      this.writing++;
      sealed(source)
        .then((record) => inDatabase((store) => store.put(record, id)))
        .catch(() => this.tell(false))
        .finally(() => this.writing--);
    }
    return this.ids.get(source);
  }

  // The state that this tab has kept, or null. A source that is gone comes back as none.
  async restore() {
    try {
      const kept = JSON.parse(sessionStorage.getItem(STATE));
      if (kept?.version !== VERSION) return null;
      const sources = await Promise.all(
        kept.sources.map((entry) => (typeof entry === "string" ? this.read(entry) : entry)),
      );
      return JSON.parse(kept.body, (key, value) =>
        key === "source" && value !== null ? sources[value] : value,
      );
    } catch {
      return null; // the browser allows no storage
    }
  }

  async read(id) {
    try {
      const { iv, data } = await inDatabase((store) => store.get(id));
      const source = JSON.parse(
        new TextDecoder().decode(await crypto.subtle.decrypt({ name: "AES-GCM", iv }, await key(), data)),
      );
      this.ids.set(source, id);
      return source;
    } catch {
      this.hasLost = true;
      return null;
    }
  }

  async clear() {
    clearTimeout(this.timer);
    this.timer = null;
    this.stateOf = () => ({});
    sessionStorage.clear();
    // Other tabs keep their own. If this fails, the key is gone, and so nothing can read what is left.
    await Promise.allSettled([...this.ids.values()].map((id) => inDatabase((store) => store.delete(id))));
  }
}

async function sealed(source) {
  await inDatabase((store) => store.delete(IDBKeyRange.upperBound(String(Date.now() - STALE_MS))));
  const iv = crypto.getRandomValues(new Uint8Array(12));
  return {
    iv,
    data: await crypto.subtle.encrypt(
      { name: "AES-GCM", iv },
      await key(),
      new TextEncoder().encode(JSON.stringify(source)),
    ),
  };
}

function key() {
  if (!sessionStorage.getItem(KEY))
    sessionStorage.setItem(KEY, JSON.stringify([...crypto.getRandomValues(new Uint8Array(32))]));
  return crypto.subtle.importKey(
    "raw",
    new Uint8Array(JSON.parse(sessionStorage.getItem(KEY))),
    "AES-GCM",
    false,
    ["encrypt", "decrypt"],
  );
}

function inDatabase(ask) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, VERSION);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, "readwrite");
      const request = ask(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close(); // once the transaction has ended
    };
  });
}
