// The arrows of a drawing. Each goes from an item to one that needs it.

import { INSET, ROW_HEIGHT, TITLE_HEIGHT, rowItem } from "./cards.js";
import { cycleOf, items, originalOf, stepOf, users } from "./data.js";
import { svg } from "./dom.js";
import { state } from "./state.js";

/** @typedef {import("./layout.js").Placed} Placed */
/** @typedef {{card: Placed, left: number, right: number, y: number}} Anchor */
/** @typedef {[from: number, to: number, classes: string]} Arrow */
/** @typedef {[x: number, y: number]} Point */

const HEAD = 9;
/** In how many pieces a curve is measured, and the factors for lying over a card and for the usual side. */
const SAMPLES = 24;
const CROSSING = 8;
const USUAL_SIDE = 0.8;
/** How many arrows lead away from the chosen item, and how many copies are followed back from it. */
const MOST_ARROWS = 60;

/** Where the items of a drawing are. */
export class Anchors {
  /**
   * @param {import("./views.js").View} view
   * @param {Placed[]} cards
   */
  constructor(view, cards) {
    this.view = view;
    this.cards = new Map(cards.map((card) => [card.key, card]));
    /** @type {Map<number, Anchor>} */
    this.rows = new Map();
    for (const card of cards) {
      if (card.key < 0) this.rows.set(~card.key, Anchors.title(card));
      card.rows.forEach(({ item }, index) => {
        const y = card.y + TITLE_HEIGHT + (index + 0.5) * ROW_HEIGHT - 1;
        this.rows.set(item, { card, left: card.x + INSET, right: card.x + card.width - INSET, y });
      });
    }
  }

  /** @param {Placed} card */
  static title(card) {
    return { card, left: card.x, right: card.x + card.width, y: card.y + TITLE_HEIGHT / 2 };
  }

  /** @param {number} item */
  own(item) {
    return this.rows.get(item) ?? this.rows.get(rowItem(item));
  }

  /**
   * An item that is folded away is at the card that hides it, and one above the drawing at its top edge.
   * @param {number} item
   * @returns {Anchor | undefined}
   */
  nearest(item) {
    const [own, key] = [this.own(item), this.view.shape.keyOfItem(item)];
    if (own || key === undefined) return own;
    const card = this.view.path(key, Infinity).map((its) => this.cards.get(its)).find(Boolean);
    if (card) return { ...Anchors.title(card), y: card.y + card.height + 16 };
    const top = this.cards.get(this.view.tops[0]);
    return top && { ...Anchors.title(top), y: 0 };
  }
}

/** In the drawing of dependences, arrows pass the copies by. @param {number} item */
function drawnNeeds(item) {
  return state.view === "graph" ? [...new Set(items[item].needs.map(originalOf))] : items[item].needs;
}

/**
 * The arrows to and from an item, and those along the copies that bring it what it needs.
 * @param {number} item
 * @param {Anchors} anchors
 */
export function arrowsAround(item, anchors) {
  const cycle = cycleOf.get(item);
  if (cycle) return cycle.map((its, index) => /** @type {Arrow} */ ([cycle[(index + 1) % cycle.length], its, "cycle"]));
  const unused = stepOf[item] ? "" : " unused";
  /** @type {Arrow[]} */
  const arrows = [];
  for (const need of drawnNeeds(item).slice(0, MOST_ARROWS)) {
    arrows.push([need, item, `need${unused}`]);
    for (let at = need, count = 0; items[at].isCopy && anchors.own(at) && count < MOST_ARROWS; count++) {
      arrows.push([items[at].needs[0], at, `chain${unused}`]);
      at = items[at].needs[0];
    }
  }
  for (const captured of items[item].captures ?? []) arrows.push([captured, item, "capture"]);
  for (const user of users[item].slice(0, MOST_ARROWS)) {
    if (stepOf[user] && stepOf[user] <= state.step && anchors.own(user)) arrows.push([item, user, "user"]);
  }
  return arrows;
}

/**
 * Every arrow between items that are on show, up to the current step.
 * @param {Anchors} anchors
 */
export function allArrows(anchors) {
  const done = [...anchors.rows.keys()].filter((item) => stepOf[item] <= state.step && (stepOf[item] || state.view === "graph"));
  return done.flatMap((item) =>
    drawnNeeds(item).flatMap((need) => (anchors.own(need) ? [/** @type {Arrow} */ ([need, item, `any ${items[item].kind}`])] : [])),
  );
}

/**
 * In the drawing of dependences, an arrow goes from the top of a card to the bottom of one above it.
 * @param {Placed} from
 * @param {Placed} to
 * @returns {Point[]}
 */
function upwards(from, to) {
  const [start, middle, high] = [from.x + from.width / 2, to.x + to.width / 2, to.y + to.height];
  const tip = middle + Math.max(-to.width / 3, Math.min(to.width / 3, (start - middle) / 4));
  return [[start, from.y], [start, from.y - 14], [tip + (start - tip) / 8, high + 22], [tip, high]];
}

/**
 * The curves between the left or right ends of two rows, each as its four points.
 * @param {Anchor} from
 * @param {Anchor} to
 * @returns {Point[][]}
 */
function curves(from, to) {
  const reach = Math.min(44, 24 + Math.abs(to.y - from.y) / 8);
  /** @type {(start: number, first: number, second: number, end: number) => Point[]} */
  const curve = (start, first, second, end) => [[start, from.y], [first, from.y], [second, to.y], [end, to.y]];
  const [left, right] = [Math.min(from.left, to.left) - reach, Math.max(from.right, to.right) + reach];
  const across = (/** @type {number} */ gap) => Math.max(reach, Math.abs(gap) / 2);
  const [rightwards, leftwards] = [across(to.left - from.right), across(from.left - to.right)];
  return [
    curve(from.left, left, left, to.left),
    curve(from.right, right, right, to.right),
    curve(from.right, from.right + rightwards, to.left - rightwards, to.left),
    curve(from.left, from.left - leftwards, to.right + leftwards, to.right),
  ];
}

/**
 * The length of a curve, in which what lies over a card counts many times.
 * @param {Point[]} points
 * @param {Placed[]} cards
 */
function cost(points, cards) {
  let [total, last] = [0, points[0]];
  for (let sample = 1; sample <= SAMPLES; sample++) {
    const [t, u] = [sample / SAMPLES, 1 - sample / SAMPLES];
    const weights = [u ** 3, 3 * u * u * t, 3 * u * t * t, t ** 3];
    const [x, y] = [0, 1].map((axis) => weights.reduce((sum, weight, index) => sum + weight * points[index][axis], 0));
    const isOver = cards.some((it) => x > it.x + INSET && x < it.x + it.width - INSET && y > it.y && y < it.y + it.height);
    total += Math.hypot(x - last[0], y - last[1]) * (isOver ? CROSSING : 1);
    last = [x, y];
  }
  return total;
}

/**
 * The cheapest curve. Where it makes little difference, inherited attributes go round on the left.
 * @param {Anchor} from
 * @param {Anchor} to
 * @param {boolean} isInherited
 * @param {Iterable<Placed>} cards
 */
function route(from, to, isInherited, cards) {
  if (state.view === "graph" && from.card.level > to.card.level) return upwards(from.card, to.card);
  const [top, bottom] = [Math.min(from.y, to.y), Math.max(from.y, to.y)];
  const near = [...cards].filter((card) => card.y < bottom && card.y + card.height > top);
  const all = curves(from, to);
  const costs = all.map((points, index) => cost(points, near) * (index === (isInherited ? 0 : 1) ? USUAL_SIDE : 1));
  return all[costs.indexOf(Math.min(...costs))];
}

/**
 * @param {Arrow} arrow
 * @param {Anchors} anchors
 */
export function drawArrow([from, to, classes], anchors) {
  const [tail, head] = [anchors.nearest(from), anchors.nearest(to)];
  if (!tail || !head || (tail.card === head.card && tail.y === head.y)) return null;
  const [start, first, second, tip] = route(tail, head, items[from].kind === "inherited", anchors.cards.values());
  const angle = Math.atan2(tip[1] - second[1], tip[0] - second[0]);
  const end = [tip[0] - (HEAD - 2) * Math.cos(angle), tip[1] - (HEAD - 2) * Math.sin(angle)];
  const size = classes.startsWith("need") || classes === "cycle" ? 1.15 : 0.85;
  const transform = `translate(${tip}) rotate(${(angle * 180) / Math.PI}) scale(${size})`;
  return svg(
    "g",
    { class: `arrow ${classes}`, "data-from": from, "data-to": to },
    svg("path", { class: "shaft", d: `M${start} C${first} ${second} ${end}` }),
    svg("path", { class: "head", d: `M0 0 l${-HEAD} -4.5 v9 z`, transform }),
  );
}
