// The plots, which show the value nearest to the pointer.
import { $ } from "./dom.js";
import { showMessage } from "./messages.js";

export const PICTURES = ["curves", "region"];

// Return the width in inches at which a plot's lettering has its usual size on the screen.
export const inchesOf = (name) => Math.min(Math.max($(`#${name}-place`).clientWidth / 100, 3.4), 9);

export function showPicture(name, picture) {
  const figure = $(`#${name}-picture`);
  figure.hidden = !picture;
  if (!picture) return;
  const [image, ring, tip] = $(".frame", figure).children;
  Object.assign(image, { src: picture.image, alt: picture.title });
  for (const message of picture.messages) showMessage(message, $("figcaption", figure));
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
