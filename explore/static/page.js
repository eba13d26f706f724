// This script keeps the results in step with the form, the dropped files and the server's jobs.
import { remember, restore } from "./address.js";
import { showCards } from "./cards.js";
import { $, all } from "./dom.js";
import { controlNamed, form, openChannel, setValue, showFields } from "./form.js";
import { clearMessages, showMessage } from "./messages.js";
import { PICTURES, inchesOf, showPicture } from "./pictures.js";
import { showSection } from "./results.js";
import * as server from "./server.js";

const POLL_MS = 300;
const TYPING_MS = 300; // how long to wait, in case the user types more
let latestRequest = 0; // the number of the last request for a view
let calculating = false;
let shownJobs = "[]"; // how far the jobs had got when their results were last fetched
let refreshTimer, pollTimer;

// Fetch and show the form's results. Outdated results stay dimmed until the new results arrive.
async function refresh() {
  const requestNumber = ++latestRequest;
  const widths = new URLSearchParams(PICTURES.map((name) => [name, inchesOf(name)]));
  showBusy(true, "Calculating…");
  pollSoon();
  const view = await server.post(`/view?${widths}`).then((response) => response.json(), (refusal) => ({ refusal }));
  if (requestNumber !== latestRequest) return;
  clearMessages("view");
  if (view.refusal) return showRefusal(view.refusal);
  for (const [name, section] of Object.entries(view.sections)) showSection(name, section);
  for (const name of PICTURES) showPicture(name, view.pictures[name]);
  $("#values").hidden = !view.sections.curves.command && !view.sections.curves.messages.length;
  document.body.classList.remove("stale");
  showBusy(false, $("form .error") ? "Correct the marked field." : "");
}

function showRefusal(message) {
  const wasStopped = message.kind === "note";
  showBusy(false, wasStopped ? message.text : message.field ? "Correct the marked field." : "");
  $("#resume").hidden = !wasStopped;
  if (!wasStopped) showMessage(message, $("#problem"));
}

function showBusy(busy, text) {
  calculating = busy;
  $("#busy").textContent = text;
  $("#halt").hidden = !busy;
  $("#resume").hidden = true;
}

const progressOf = ({ jobs }) => JSON.stringify(jobs.map(({ name, rows, running }) => [name, rows, running]));

// Show the server's progress, and fetch the results whenever a job has more of them.
async function poll() {
  const status = await server.status().catch(() => null);
  if (!status) return;
  showCards(status);
  if (calculating && status.task) $("#busy").textContent = `Calculating: ${status.task}`;
  const jobs = progressOf(status);
  if (jobs !== shownJobs && !calculating && $("#resume").hidden) {
    shownJobs = jobs;
    refresh();
  }
  if (calculating || status.jobs.some((job) => job.running)) pollSoon();
}

function pollSoon() {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, POLL_MS);
}

function recalculate(delay = 0) {
  showFields();
  clearMessages("action");
  document.body.classList.add("stale");
  latestRequest++;
  calculating = true;
  clearTimeout(refreshTimer);
  refreshTimer = setTimeout(refresh, delay);
}

function changed(control) {
  recalculate(control?.type === "text" ? TYPING_MS : 0);
  remember(control);
}

// Run what a button or a file asks for. A refusal stands beside its field, or else at `place`.
async function act(place, action) {
  clearMessages("action");
  try {
    await action();
  } catch (message) {
    if (message instanceof Error) throw message;
    if (!all(".message").some((line) => line.textContent === message.text)) showMessage(message, place, "action");
  }
}

async function press(button) {
  const path = button.dataset.post;
  const key = button.closest(".card")?.dataset.key;
  showCards(await (await server.post(path)).json());
  if (path.startsWith("/remove/")) {
    for (const control of ["capture", "sent"].map(controlNamed)) if (control.value === key) control.value = "";
    changed();
  } else if (path.startsWith("/start/")) {
    shownJobs = ""; // a new search may end with as many rows as the last
  }
  await poll();
}

// Make a dropped file the capture or the sent bits.
function use(field, key) {
  if (controlNamed("channel").value !== "capture") {
    controlNamed("channel").value = "capture";
    openChannel();
  }
  setValue(controlNamed(field), key);
}

// `purpose` is curve, capture or sent. Without one, the server tells curves from captures.
async function addFiles(files, purpose = "") {
  for (const file of files) {
    $("#uploading").textContent = `Reading ${file.name}…`;
    const asked = purpose && (purpose === "curve" ? "curve" : "frames");
    const { key, kind } = await server.upload(file, asked).finally(() => ($("#uploading").textContent = ""));
    showCards(await server.status());
    const hasCapture = controlNamed("channel").value === "capture" && controlNamed("capture").value;
    if (kind === "frames" && (purpose || !hasCapture)) use(purpose || "capture", key);
    changed();
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.form !== form || !target.name) return;
  if (target.name === "n" || target.name === "k") controlNamed("code").value = "";
  if (target.name === "channel") openChannel();
  if (!target.closest("#choice-card")) return changed(target);
  clearMessages("action"); // the point for choosing K affects nothing until the button is pressed
  remember(target);
});
document.addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const files = [...target.files];
  target.value = "";
  act($(".drop"), () => addFiles(files, target.dataset.use));
});
document.addEventListener("click", ({ target }) => {
  if (target.tagName !== "BUTTON") return;
  if (target.dataset.download) act(target.parentElement, () => server.download(target.dataset.download));
  if (target.dataset.post) act(target.parentElement, () => press(target));
  if (target.id === "resume") recalculate();
  if (target.dataset.use) {
    use(target.dataset.use, target.closest(".card").dataset.key);
    changed();
  }
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  const files = [...event.dataTransfer.files];
  act($(".drop"), () => addFiles(files));
});
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("popstate", () => {
  restore();
  recalculate();
});

restore();
showFields();
await act($("#problem"), async () => {
  const status = await server.status();
  showCards(status);
  shownJobs = progressOf(status);
});
recalculate();
