// Where the cards of a tree go: Reingold and Tilford's method, for nodes of any width.

import { FOLD_HEIGHT } from "./cards.js";

/** @typedef {import("./views.js").Key} Key */
/** `x` and `y` are the top left corner. @typedef {import("./cards.js").Card & {x: number, y: number, level: number, below: Placed[]}} Placed */
/** The left and right ends of each level of a tree, from the middle of its root. @typedef {[number, number][]} Outline */

const GAP = 18;
const LEVEL_GAP = 28;
const MARGIN = 44;

/**
 * Pushes trees together until they nearly touch.
 * @param {Outline[]} outlines
 * @returns {[number[], Outline]} Where each root is, from the middle of them all; and their outline.
 */
function sideBySide(outlines) {
  /** @type {Outline} */
  const joined = [];
  const offsets = outlines.map((outline) => {
    const shared = outline.slice(0, joined.length);
    const offset = shared.reduce((most, [left], level) => Math.max(most, joined[level][1] + GAP - left), 0);
    outline.forEach(([left, right], level) => (joined[level] = [joined[level]?.[0] ?? left + offset, right + offset]));
    return offset;
  });
  const middle = (offsets.at(-1) ?? 0) / 2;
  return [offsets.map((offset) => offset - middle), joined.map(([left, right]) => [left - middle, right - middle])];
}

/**
 * @param {import("./views.js").View} view
 * @param {(key: Key) => import("./cards.js").Card} cardOf
 */
export function layOut(view, cardOf) {
  /** @type {(level: number) => (key: Key) => Placed} */
  const placer = (level) => (key) => ({ ...cardOf(key), x: 0, y: 0, level, below: [] });
  const tops = view.tops.map(placer(0));
  const cards = [...tops];
  /** @type {number[]} */
  const heights = [];
  for (const card of cards) {
    if (view.unfolded.has(card.key)) card.below = view.shape.children(card.key).map(placer(card.level + 1));
    card.below.forEach((child) => cards.push(child));
    heights[card.level] = Math.max(heights[card.level] ?? 0, card.height + (card.fold ? FOLD_HEIGHT - 12 : 0));
  }

  // On the way up, `x` is the distance from the middle of the parent to the middle of the card.
  /** @type {Map<Placed, Outline>} */
  const outlines = new Map();
  /** @param {Placed[]} row */
  const arrange = (row) => {
    const [offsets, outline] = sideBySide(row.map((card) => outlines.get(card) ?? []));
    row.forEach((card, index) => (card.x = offsets[index]));
    return outline;
  };
  for (const card of cards.toReversed()) outlines.set(card, [[-card.width / 2, card.width / 2], ...arrange(card.below)]);
  const whole = arrange(tops);
  const left = Math.min(0, ...whole.map((ends) => ends[0]));
  const right = Math.max(0, ...whole.map((ends) => ends[1]));

  // Branches that fan out far need more room, or they run together.
  const spreads = heights.map(() => 0);
  for (const card of cards) spreads[card.level] = Math.max(spreads[card.level], card.below.at(-1)?.x ?? 0);
  const levels = [MARGIN / 2];
  heights.forEach((height, level) => levels.push(levels[level] + height + LEVEL_GAP + Math.min(LEVEL_GAP, spreads[level] / 20)));
  tops.forEach((card) => (card.x += MARGIN - left));
  for (const card of cards) {
    card.below.forEach((child) => (child.x += card.x));
    [card.x, card.y] = [card.x - card.width / 2, levels[card.level]];
  }
  return { cards, width: right - left + 2 * MARGIN, height: levels[heights.length] };
}
