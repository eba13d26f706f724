// Calls to the server. A failed call throws a message: { kind, text, field }.
import { fields } from "./form.js";

async function call(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw { kind: "error", text: "error: the server is not running: start rsbounds explore again" };
  });
  if (!response.ok) throw await response.json();
  return response;
}

export const post = (path) =>
  call(path, { method: "POST", body: JSON.stringify({ fields: fields() }), headers: { "Content-Type": "application/json" } });

export const status = async () => (await call("/status")).json();

export async function upload(file, kind) {
  const limit = Number(document.body.dataset.uploadBytes);
  if (file.size > limit) {
    throw { kind: "error", text: `error: ${file.name} is over ${limit / 2 ** 20} MiB: use the command line for so large a file` };
  }
  return (await call(`/files?${new URLSearchParams({ name: file.name, kind })}`, { method: "POST", body: file })).json();
}

export async function download(name) {
  const href = URL.createObjectURL(await (await post(`/download/${name}`)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
