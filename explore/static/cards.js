// Each simulation and each dropped file has a card, which stays until the user removes the card.
import { restore } from "./address.js";
import { $, all } from "./dom.js";
import { controlNamed, setOptions } from "./form.js";

function cardOf(name, template, title) {
  const known = document.getElementById(`${name}-card`);
  if (known) return known;
  const card = $(`#${template}-card`).content.firstElementChild.cloneNode(true);
  const key = name.replace("file-", "");
  Object.assign(card, { id: `${name}-card` }).dataset.key = key;
  $("h2", card).textContent = title;
  for (const result of all(".result", card)) result.id = name;
  for (const action of ["stop", "remove"]) {
    for (const button of all(`.${action}`, card)) button.dataset.post = `/${action}/${name}`;
  }
  for (const control of all("[name]", card)) control.name += `.${key}`;
  $("#cards").append(card);
  restore(all("[name]", card));
  return card;
}

export function showCards({ files, jobs }) {
  const cards = files.map(({ key, name, kind }) => cardOf(`file-${key}`, kind, name));
  for (const { name, running, status } of jobs) {
    const card = cardOf(name, "simulation", name.replace("simulation-", "Simulation "));
    $("[role=status]", card).textContent = status;
    $(".stop", card).hidden = !running;
    cards.push(card);
  }
  for (const card of all("#cards > *")) if (!cards.includes(card)) card.remove();
  const frames = files.filter(({ kind }) => kind === "frames").map(({ key, name }) => [key, name]);
  for (const name of ["capture", "sent"]) setOptions(controlNamed(name), frames);
}
