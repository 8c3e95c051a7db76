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
    drawnNeeds(item).flatMap((need) => (anchors.own(need) ? [/** @type {Arrow} */ ([need, item, "any"])] : [])),
  );
}

/**
 * The four points of a curve. Between cards that lie one above the other, inherited attributes go down on
 * the left and all else goes round on the right.
 * @param {Anchor} from
 * @param {Anchor} to
 * @param {boolean} isInherited
 * @returns {Point[]}
 */
function route(from, to, isInherited) {
  if (state.view === "graph" && from.card.level > to.card.level) {
    const [start, end] = [from.card.x + from.card.width / 2, to.card.x + to.card.width / 2];
    const [low, high] = [from.card.y, to.card.y + to.card.height];
    const tip = end + Math.max(-to.card.width / 3, Math.min(to.card.width / 3, (start - end) / 4));
    return [[start, low], [start, low - 14], [tip + (start - tip) / 8, high + 22], [tip, high]];
  }
  const gap = Math.max(to.left - from.right, from.left - to.right);
  if (gap > 16) {
    const [start, end, way] = to.left > from.right ? [from.right, to.left, 1] : [from.left, to.right, -1];
    const reach = way * Math.max(26, gap / 2);
    return [[start, from.y], [start + reach, from.y], [end - reach, to.y], [end, to.y]];
  }
  const [start, end, way] = isInherited ? [from.left, to.left, -1] : [from.right, to.right, 1];
  const outside = way * (Math.max(way * start, way * end) + Math.min(44, 24 + Math.abs(to.y - from.y) / 8));
  return [[start, from.y], [outside, from.y], [outside, to.y], [end, to.y]];
}

/**
 * @param {Arrow} arrow
 * @param {Anchors} anchors
 */
export function drawArrow([from, to, classes], anchors) {
  const [tail, head] = [anchors.nearest(from), anchors.nearest(to)];
  if (!tail || !head || (tail.card === head.card && tail.y === head.y)) return null;
  const [start, first, second, tip] = route(tail, head, items[from].kind === "inherited");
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
