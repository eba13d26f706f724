// The tables, notes and command of each section of results.
import { $, all, element } from "./dom.js";
import { setOptions } from "./form.js";
import { showMessage } from "./messages.js";

const ANSWERS = ["gain dB", "net dB", "NCG dB", "K", "trusted", "verdict"]; // the columns to stress

function table({ title, names, numeric, rows }) {
  const style = (i) =>
    [numeric[i] && "number", ANSWERS.includes(names[i]) && "stressed", names[i] === "method" && "method"]
      .filter(Boolean)
      .join(" ");
  const row = (tag, cells) => element("tr", "", ...cells.map((cell, i) => element(tag, style(i), cell)));
  const made = element("table", "", row("th", names), ...rows.map((cells) => row("td", cells)));
  made.ariaLabel = title;
  return element("div", "table", element("h3", "", title), element("div", "scroll", made));
}

function commandLine(name, command) {
  // Each word gets a span, so that the command wraps at spaces and never at a hyphen.
  const words = command.split(" ").flatMap((word) => [element("span", "", word), " "]);
  const button = element("button", "", "Download CSV");
  button.dataset.download = `${name}.csv`;
  return element("div", "command", element("code", "", ...words), button);
}

export function showSection(name, { messages, tables, moreTables, definitions, command, choices }) {
  const place = document.getElementById(name);
  if (!place) return; // the section's card has been removed
  const notes = element("div", "");
  const summary = [moreTables.length && "More tables", definitions.length && "Definitions"].filter(Boolean);
  const folded = element("details", "", element("summary", "", summary.join(" · ")), ...moreTables.map(table));
  folded.append(...definitions.map((text) => element("p", "definition", text)));
  folded.open = Boolean($("details", place)?.open);
  place.replaceChildren(element("div", "tables", ...tables.map(table)), notes);
  if (command) place.append(commandLine(name, command));
  if (summary.length) place.append(folded);
  for (const message of messages) showMessage(message, notes);
  for (const picker of all(`.card:has(#${name}) select`)) setOptions(picker, choices.map((label) => [label, label]));
}
