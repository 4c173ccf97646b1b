// Talking to the server. A body is a line about the request, and then the file.

export async function* send(order, file, signal) {
  const body = new Blob([JSON.stringify({ ...order, name: file.name }), "\n", file]);
  const response = await fetch("run", { method: "POST", body, signal }).catch((cause) => {
    throw signal.aborted ? cause : new Error("Tupik cannot be reached, or the file has changed or is too large. Is `tupik web` still running?");
  });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? response.statusText);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const lines = chunk.value.split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

// The jobs, with their controls and examples.
export const catalogue = async () => (await fetch("jobs")).json();

export const stop = (run) => fetch(`stop/${run}`, { method: "POST" });

// The file that `tupik web` was started with, if any.
export async function firstFile() {
  const bytes = new Uint8Array(await (await fetch("file")).arrayBuffer());
  const end = bytes.indexOf(10);
  return end < 0 ? null : new File([bytes.subarray(end + 1)], new TextDecoder().decode(bytes.subarray(0, end)));
}
