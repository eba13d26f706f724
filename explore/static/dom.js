// Helpers for the document. Every string is inserted into the page as text, never as HTML.
export const $ = (selector, within = document) => within.querySelector(selector);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Open the folded part of the form, if any, that holds a control.
export function unfold(control) {
  const details = control.closest("details");
  if (details) details.open = true;
}
