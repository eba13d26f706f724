// The address holds every field that differs from its default.
import { controlNamed, controls, defaultOf, fields, setValue } from "./form.js";

let typedIn = null; // the text field whose typing made the latest entry of the history

export function restore(some = controls()) {
  const given = new URLSearchParams(location.search);
  for (const control of some) setValue(control, given.get(control.name) ?? defaultOf(control));
  typedIn = null;
}

// Each change is one step of the back button, and so is a run of typing in one field.
export function remember(control) {
  const changed = Object.entries(fields()).filter(([name, value]) => value !== defaultOf(controlNamed(name)));
  const query = String(new URLSearchParams(changed)).replaceAll("%2C", ",").replaceAll("%3A", ":");
  if (query === location.search.slice(1)) return;
  history[control && control === typedIn ? "replaceState" : "pushState"](null, "", query ? `/?${query}` : "/");
  typedIn = control?.type === "text" ? control : null;
}
