// A message stands beside the field that caused it, or else with the results that it is on.
import { $, all, element, unfold } from "./dom.js";
import { controlNamed } from "./form.js";

// Messages from one `source` are cleared together: "view", or "action" for a button or a file.
export function showMessage({ kind, text, field }, place, source = "view") {
  const line = element("p", `message ${kind}`, text);
  line.dataset.source = source;
  if (kind === "error") line.role = "alert";
  const control = field && controlNamed(field);
  if (!control || control.disabled) return place.append(line);
  line.dataset.field = field;
  if (kind === "error") control.ariaInvalid = "true";
  unfold(control);
  if (field === "decoder") $("#decoders legend").after(line);
  else if (control.closest(".actions")) control.closest(".actions").append(line);
  else control.closest("label").after(line);
  if (source === "action" || control === document.activeElement) line.scrollIntoView({ block: "nearest" });
}

export function clearMessages(source) {
  for (const line of all(`.message[data-source=${source}]`)) {
    controlNamed(line.dataset.field)?.removeAttribute("aria-invalid");
    line.remove();
  }
}
