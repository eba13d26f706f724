// The form's fields: reading and setting them, and showing only those that apply.
import { $, all, unfold } from "./dom.js";

export const form = $("#form");
export const controls = () => [...form.elements].filter((control) => control.name);
export const controlNamed = (name) => controls().find((control) => control.name === name);
const ticks = () => all("[name=decoder]");
const ticked = () => ticks().filter((tick) => tick.checked).map((tick) => tick.value);

function valueOf(control) {
  if (control.name === "decoder") return ticked().join(",");
  return control.type === "checkbox" ? (control.checked ? "on" : "") : control.value;
}

export function defaultOf(control) {
  if (control.name === "decoder") return ticks().filter((tick) => tick.defaultChecked).map((tick) => tick.value).join(",");
  if (control.options) return ([...control.options].find((option) => option.defaultSelected) ?? control.options[0]).value;
  return control.type === "checkbox" ? "" : control.defaultValue;
}

// Return the text of each field that applies, by name.
export const fields = () =>
  Object.fromEntries(controls().filter((control) => !control.disabled).map((control) => [control.name, valueOf(control)]));

// A list gains a value that it lacks, so that the server can say what is wrong with the value.
export function setValue(control, value) {
  if (control.type === "checkbox") {
    control.checked = control.name === "decoder" ? value.split(",").includes(control.value) : Boolean(value);
  } else {
    if (control.options && ![...control.options].some((option) => option.value === value)) {
      control.add(listed(value, value));
    }
    control.value = value;
  }
  if (control.type === "checkbox" ? control.checked : value !== defaultOf(control)) unfold(control);
}

function listed(value, text) {
  return Object.assign(new Option(text, value), { className: "listed" });
}

// Replace the entries that follow a list's fixed ones. `entries` has pairs of a value and a text.
export function setOptions(select, entries) {
  const { value } = select;
  const wanted = JSON.stringify([entries, value]);
  if (select.dataset.entries === wanted) return; // an open list would close
  select.dataset.entries = wanted;
  for (const option of all(".listed", select)) option.remove();
  select.append(...entries.map((entry) => listed(...entry)));
  setValue(select, value);
}

// A field is shown, and sent, only if a chosen decoder or the channel has that setting.
export function showFields() {
  const channel = controlNamed("channel").value;
  const standard = controlNamed("code").selectedOptions[0].dataset;
  for (const name of standard.n ? "nk" : "") controlNamed(name).value = standard[name];
  for (const part of all("[data-if]")) {
    const chosen = part.dataset.if === "decoder" ? ticked() : [channel];
    part.hidden = !part.dataset.is.split(" ").some((name) => chosen.includes(name));
  }
  for (const control of controls()) control.disabled = Boolean(control.closest("[hidden]"));
  for (const option of all("[data-channels]")) option.hidden = !option.dataset.channels.split(" ").includes(channel);
  for (const select of [controlNamed("axis"), controlNamed("at_axis")]) {
    const first = $("option:not([hidden])", select);
    // A channel that lacks the default parameter takes its own first parameter.
    if (first && select.selectedOptions[0].hidden && select.value === defaultOf(select)) select.value = first.value;
  }
}

// A new channel starts from its own example, with a decoder that has a bound on the channel.
export function openChannel() {
  const channel = controlNamed("channel");
  for (const control of controls().filter((each) => each !== channel && each.closest("#channel, #choice-card"))) {
    setValue(control, defaultOf(control));
  }
  const bounded = (channel.selectedOptions[0].dataset.bounded ?? "").split(" ").filter(Boolean);
  if (bounded.length && !bounded.some((name) => ticked().includes(name))) {
    ticks().find((tick) => tick.value === bounded[0]).checked = true;
  }
}
