// A source is a table as it was given: `{ name, text }`, or `{ name, base64 }` for a file. It never changes.

const blobs = new WeakMap();
const digests = new WeakMap();

// The bytes are read at once, since a browser will not read a file that has been saved again meanwhile.
export async function sourceOf(file) {
  const blob = new Blob([await file.arrayBuffer()]);
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
  const source = { name: file.name, base64: address.split(",")[1] ?? "" };
  blobs.set(source, blob);
  return source;
}

export function blobOf(source) {
  if (!blobs.has(source)) blobs.set(source, new Blob([source.text ?? bytesOf(source.base64)]));
  return blobs.get(source);
}

export function bytesOf(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

export const contentOf = (source) => source.text ?? source.base64;

// A short text that tells two sources apart: the length, and two hashes in the manner of FNV.
export function digestOf(source) {
  if (!digests.has(source)) {
    const content = contentOf(source);
    let first = 2166136261;
    let second = 5381;
    for (let at = 0; at < content.length; at++) {
      first = Math.imul(first ^ content.charCodeAt(at), 16777619);
      second = Math.imul(second ^ content.charCodeAt(at), 1597334677);
    }
    digests.set(source, `${content.length}:${first}:${second}`);
  }
  return digests.get(source);
}
