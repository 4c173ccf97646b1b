// Talking to the server. A body is a line about the request, and then the files.

export class Refusal extends Error {
  // `trouble` has the place and the remedies, as `wording.py` gives them.
  constructor(text, trouble) {
    super(text);
    this.trouble = { text, line: null, controls: [], offers: [], ...trouble };
  }
}

const UNREACHABLE =
  "Tupik cannot be reached. Your work is still here: save the job, and start `tupik web` again.";

export async function* send({ order, files }, signal) {
  const body = new Blob([JSON.stringify(order), "\n", ...files]);
  const unreachable = (cause) => {
    throw signal.aborted ? cause : new Refusal(UNREACHABLE);
  };
  const response = await fetch("run", { method: "POST", body, signal }).catch(unreachable);
  if (!response.ok) throw new Refusal((await response.json().catch(() => ({}))).error ?? UNREACHABLE);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk; !(chunk = await reader.read().catch(unreachable)).done;) {
    const lines = chunk.value.split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const line of lines) {
      signal.throwIfAborted();
      const message = JSON.parse(line);
      if (message.error) throw new Refusal(message.error, message.trouble);
      yield message;
    }
  }
}

// The jobs, with their controls and examples.
export const catalogue = async () => (await fetch("jobs")).json();

export const stop = (run) => fetch(`stop/${run}`, { method: "POST" });

// The file that `tupik web` was started with, if any.
export async function firstFile() {
  const bytes = new Uint8Array(await (await fetch("file")).arrayBuffer());
  const end = bytes.indexOf(10);
  return end < 0
    ? null
    : new File([bytes.subarray(end + 1)], new TextDecoder().decode(bytes.subarray(0, end)));
}
