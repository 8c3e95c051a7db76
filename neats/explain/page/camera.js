// How large the drawing is, and which part of it is in sight.

import { byId } from "./dom.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/** A drawing that is sized without being asked has at least this scale for each pixel of the page's font. */
const LEAST_LEGIBLE = 0.056;
const LEAST = 0.08;
const MOST = 3;
const MOST_FITTED = 1.6;
/** How many pixels a pointer may move during a click. */
const SLIP = 4;

const frame = byId("canvas");
const size = { width: 1, height: 1, scale: 1 };

function picture() {
  return /** @type {SVGElement} */ (frame.firstElementChild);
}

/** Where a point of the drawing is on the screen. @param {{x: number, y: number}} point */
export function onScreen({ x, y }) {
  const { left, top } = picture().getBoundingClientRect();
  return { x: left + x * size.scale, y: top + y * size.scale };
}

/**
 * Scrolls a point of the drawing to a place on the screen, as far as that is possible.
 * @param {{x: number, y: number}} point
 * @param {{x: number, y: number}} place
 */
export function pin(point, place) {
  const now = onScreen(point);
  frame.scrollBy(now.x - place.x, now.y - place.y);
}

function middleOfFrame() {
  const { left, top } = frame.getBoundingClientRect();
  return { x: left + frame.clientWidth / 2, y: top + frame.clientHeight / 2 };
}

/** @param {number} scale */
function setScale(scale) {
  size.scale = Math.max(LEAST, Math.min(MOST, scale));
  picture().setAttribute("width", String(Math.floor(size.width * size.scale)));
  picture().setAttribute("height", String(Math.floor(size.height * size.scale)));
}

/**
 * Shows a new drawing at the scale of the old one.
 * @param {SVGElement} drawing
 * @param {number} width
 * @param {number} height
 */
export function mount(drawing, width, height) {
  Object.assign(size, { width, height });
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  frame.replaceChildren(drawing);
  setScale(size.scale);
}

export function fit(least = LEAST) {
  setScale(Math.max(least, Math.min(MOST_FITTED, frame.offsetWidth / size.width, frame.offsetHeight / size.height)));
}

export function fitLegibly() {
  fit(LEAST_LEGIBLE * parseFloat(getComputedStyle(document.body).fontSize));
}

/** @param {number} factor */
export function zoom(factor, place = middleOfFrame()) {
  const origin = onScreen({ x: 0, y: 0 });
  const point = { x: (place.x - origin.x) / size.scale, y: (place.y - origin.y) / size.scale };
  setScale(size.scale * factor);
  pin(point, place);
}

/**
 * Brings the first box into sight, with as many of the others as there is room for.
 * @param {Box[]} boxes
 */
export function bringIntoSight(boxes) {
  const [roomX, roomY] = [frame.clientWidth / size.scale, frame.clientHeight / size.scale];
  const all = boxes.reduce((one, other) => {
    const [x, y] = [Math.min(one.x, other.x), Math.min(one.y, other.y)];
    const width = Math.max(one.x + one.width, other.x + other.width) - x;
    const height = Math.max(one.y + one.height, other.y + other.height) - y;
    return width < roomX && height < roomY ? { x, y, width, height } : one;
  });
  const point = { x: all.x + all.width / 2, y: all.y + all.height / 2 };
  const [now, middle] = [onScreen(point), middleOfFrame()];
  const isOutX = Math.abs(now.x - middle.x) > ((roomX - all.width) * size.scale) / 2;
  const isOutY = Math.abs(now.y - middle.y) > ((roomY - all.height) * size.scale) / 2;
  pin(point, { x: isOutX ? middle.x : now.x, y: isOutY ? middle.y : now.y });
}

/** The drawing follows a mouse that drags it, and the wheel with Control zooms. */
export function startCamera() {
  let moved = 0;
  frame.addEventListener("pointerdown", () => (moved = 0));
  frame.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1 || event.pointerType !== "mouse") return;
    moved += Math.hypot(event.movementX, event.movementY);
    if (moved > SLIP) frame.scrollBy(-event.movementX, -event.movementY);
  });
  frame.addEventListener("click", (event) => moved > SLIP && event.stopImmediatePropagation(), true);
  const wheel = (/** @type {WheelEvent} */ event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(2 ** (-Math.max(-40, Math.min(40, event.deltaY)) / 150), { x: event.clientX, y: event.clientY });
  };
  frame.addEventListener("wheel", wheel, { passive: false });
}
