// This script sends the form to the server and shows the results.
// Every string is inserted into the page as text, never as HTML.
const $ = (selector) => document.querySelector(selector);
const form = $("form");
let upload = null; // the measured curve
let latestRequest = 0; // the number of the last request for a view
let refreshTimer;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// A field is shown, and sent, only if a chosen decoder or the channel has that setting.
function showFields() {
  for (const label of form.querySelectorAll("[data-if]")) {
    const chosen = new FormData(form).getAll(label.dataset.if);
    label.hidden = !label.dataset.is.split(" ").some((name) => chosen.includes(name));
    label.control.disabled = label.hidden;
  }
}

async function callServer(path, method = "POST") {
  const data = new FormData(form);
  const fields = { ...Object.fromEntries(data), decoder: data.getAll("decoder").join(",") };
  const body = JSON.stringify({ fields, upload: upload && { ...upload, columns: $("#columns").value } });
  const options = method === "POST" ? { method, body, headers: { "Content-Type": "application/json" } } : {};
  const response = await fetch(path, options).catch(() => {
    throw new Error("error: the server is not running: start rsbounds explore again");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const showError = (error) => ($("#problem").textContent = error.message);

function table({ title, names, numeric, rows, notes }) {
  const row = (tag, cells) =>
    element("tr", "", ...cells.map((cell, i) => element(tag, numeric[i] ? "number" : "", cell)));
  const made = element("table", "", element("caption", "", title), row("th", names));
  for (const cells of rows) made.append(row("td", cells));
  return [element("div", "scroll", made), ...notes.map((note) => element("p", "note", note))];
}

function showSection(name, { error, warnings, tables, command, records }) {
  // Each word gets a span, so that the command wraps at spaces and never at a hyphen.
  const words = command.split(" ").flatMap((word) => [element("span", "", word), " "]);
  const button = element("button", "", "Download CSV");
  button.dataset.download = `${name}.csv`;
  $(`#${name}`).replaceChildren(
    element("p", "error", ...(error ? [error] : [])),
    ...warnings.map((text) => element("p", "warning", text)),
    ...tables.flatMap(table),
    ...(records ? [element("div", "command", element("code", "", ...words), button)] : []),
  );
}

function showPicture(figure, picture) {
  figure.hidden = !picture;
  if (!picture) return;
  const [image, ring, tip] = figure.querySelector(".frame").children;
  Object.assign(image, { src: picture.image, alt: picture.title });
  image.onpointerleave = () => (ring.hidden = tip.hidden = true);
  image.onpointermove = image.onpointerdown = ({ offsetX, offsetY }) => {
    const distance = ({ left, top }) => Math.hypot(left * image.width - offsetX, top * image.height - offsetY);
    const nearest = picture.values.reduce((a, b) => (a && distance(a) <= distance(b) ? a : b), null);
    ring.hidden = tip.hidden = !nearest || distance(nearest) > 60;
    if (ring.hidden) return;
    tip.textContent = nearest.text;
    for (const { style } of [ring, tip]) {
      Object.assign(style, { left: `${100 * nearest.left}%`, top: `${100 * nearest.top}%` });
    }
    tip.style.transform = `translate(${nearest.left > 0.5 ? "-100%" : "0"}, 12px)`;
  };
  ring.hidden = tip.hidden = true;
}

// Fetch and show the form's results. Outdated results stay dimmed until the new results arrive.
async function refresh() {
  const requestNumber = ++latestRequest;
  const inches = Math.min(Math.max($("section").clientWidth / 100, 3.4), 9);
  $("#busy").textContent = "Calculating…";
  try {
    const { sections, pictures } = await (await callServer(`/view?width=${inches}`)).json();
    if (requestNumber !== latestRequest) return;
    // If the gains and the curves fail with the same error, show the error only once.
    if (sections.gains.error === sections.curves.error) sections.gains.error = "";
    for (const [name, section] of Object.entries(sections)) showSection(name, section);
    for (const name of ["curves", "region"]) showPicture($(`#${name}-picture`), pictures[name]);
    $("#problem").textContent = "";
    $("main").classList.remove("stale");
  } catch (error) {
    if (requestNumber !== latestRequest) return;
    showError(error);
  }
  $("#busy").textContent = "";
}

function changed(delay) {
  showFields();
  $("main").classList.add("stale");
  latestRequest++;
  clearTimeout(refreshTimer);
  refreshTimer = setTimeout(refresh, delay);
}

async function simulate() {
  $("#start").disabled = true;
  try {
    let shown = 0;
    let run = await (await callServer("/simulate")).json();
    $("#stop").disabled = false;
    for (;;) {
      $("#status").textContent = run.status;
      if (run.points !== shown || !run.running) await refresh();
      if (!run.running) break;
      shown = run.points;
      await new Promise((resume) => setTimeout(resume, 300));
      run = await (await callServer("/status", "GET")).json();
    }
  } catch (error) {
    showError(error);
  }
  $("#start").disabled = false;
  $("#stop").disabled = true;
}

async function download(name) {
  const href = URL.createObjectURL(await (await callServer(`/download/${name}`)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function loadCurve(file) {
  if (!file) return;
  const reader = new FileReader();
  reader.onload = () => {
    upload = { name: file.name, content: reader.result.split(",")[1] ?? "" };
    $("#forget").hidden = false;
    changed(0);
  };
  reader.readAsDataURL(file);
}

form.addEventListener("input", ({ target }) => {
  if (target.name === "code" && target.value) {
    for (const name of "nk") form.elements[name].value = target.selectedOptions[0].dataset[name];
  } else if (target.name === "n" || target.name === "k") {
    form.elements.code.value = "";
  }
  $("#status").textContent = "";
  changed(target.type === "text" ? 200 : 0); // wait briefly, in case the user types more
});
form.addEventListener("submit", (event) => event.preventDefault());
$("#columns").addEventListener("input", () => changed(400));
$("#start").addEventListener("click", simulate);
$("#stop").addEventListener("click", () => callServer("/stop").catch(showError));
$("#file").addEventListener("change", ({ target }) => loadCurve(target.files[0]));
$("#forget").addEventListener("click", ({ target }) => {
  [upload, target.hidden, $("#file").value] = [null, true, ""];
  changed(0);
});
document.addEventListener("click", ({ target }) => {
  if (target.dataset.download) download(target.dataset.download).catch(showError);
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  loadCurve(event.dataTransfer.files[0]);
});
changed(0);
