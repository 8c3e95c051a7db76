// The three drawings as trees, and which parts of them are unfolded.

import { data, defeats, items, originalOf, parents, symbols } from "./data.js";

/** A node of a drawing: a symbol's number, or for an item the complement of its number. @typedef {number} Key */
/**
 * @typedef {object} Shape
 * @property {Key[]} roots
 * @property {(key: Key) => Key[]} children
 * @property {(key: Key) => Key | undefined} parent
 * @property {(item: number) => Key | undefined} keyOfItem Where an item is drawn, if anywhere.
 * @property {(symbol: number) => Key | undefined} keyOfSymbol
 */

/** A tree of at most this many nodes starts unfolded. */
const SMALL = 90;
/** Of a larger one, a phrase of this many nodes is shown whole, and else about this many at a time. */
const WHOLE = 26;
const MORE_NODES = 8;
/** With more nodes on show, the drawing starts afresh instead of growing. */
const MOST_NODES = 120;
/** How many levels are shown above a node that is sought out. */
const LEAST_LEVELS = 2;
const MOST_LEVELS = 10;
/** How many readings that lost stand beside the winner. The details list the others. */
const LOSERS = 3;

/** The readings that lost and have been asked for. @type {Set<number>} */
const askedFor = new Set();

/** @param {number} symbol */
function withLosers(symbol) {
  const losers = (symbols[symbol].losers ?? []).flatMap((loser) => loser.symbol ?? []);
  return [symbol, ...losers.filter((loser, index) => index < LOSERS || askedFor.has(loser))];
}

/** @param {Key} key */
function phraseAround(key) {
  const parent = key < 0 ? items[~key].symbol : parents[key];
  return parent < 0 ? undefined : parent;
}

/** @returns {Shape} */
export function inputShape() {
  return {
    get roots() {
      return symbols.length ? withLosers(0) : [];
    },
    children: (key) => symbols[key].children.flatMap(withLosers),
    parent: phraseAround,
    keyOfItem: (item) => (items[item].isOutput ? undefined : items[item].symbol),
    keyOfSymbol: (symbol) => symbol,
  };
}

/**
 * The attributes of the input grammar that a phrase's output rule reads. Its card shows them too.
 * @param {number} symbol
 */
export function borrowedBy(symbol) {
  const near = [symbol, ...symbols[symbol].children].flatMap((its) => symbols[its].items);
  const made = near.filter((item) => items[item].isOutput && items[item].maker === symbol);
  const isBorrowed = (/** @type {number} */ need) => !items[need].isOutput && near.includes(need);
  return [...new Set(made.flatMap((item) => items[item].needs).filter(isBorrowed))];
}

/** @returns {Shape} */
export function outputShape() {
  /** @type {Shape["children"]} */
  const children = (key) => (key < 0 ? [] : (symbols[key].output ?? []).map((part) => part.symbol ?? ~(part.item ?? 0)));
  const roots = symbols[0]?.output ? [0] : [];
  const members = new Set(roots);
  for (const key of members) children(key).forEach((child) => members.add(child));
  /** @param {Key} key */
  const member = (key) => (members.has(key) ? key : undefined);
  return {
    roots,
    children,
    parent: phraseAround,
    keyOfItem(item) {
      const { kind, symbol, isOutput } = items[item];
      if (isOutput) return member(kind === "output" ? ~item : symbol);
      return [symbol, parents[symbol]].find((its) => its >= 0 && members.has(its) && borrowedBy(its).includes(item));
    },
    keyOfSymbol: member,
  };
}

/**
 * All that an item needs, without the copies. Each item hangs below the nearest that needs it.
 * @param {number | undefined} subject
 * @returns {Shape}
 */
export function graphShape(subject = data.steps.at(-1)) {
  /** @type {Map<Key, Key | undefined>} */
  const above = new Map(subject === undefined ? [] : [[~subject, undefined]]);
  /** @param {Key} key */
  const needs = (key) => [...new Set(items[~key].needs.map((need) => ~originalOf(need)))];
  for (const key of above.keys()) {
    for (const need of needs(key)) if (!above.has(need)) above.set(need, key);
  }
  return {
    roots: subject === undefined ? [] : [~subject],
    children: (key) => needs(key).filter((need) => above.get(need) === key),
    parent: (key) => above.get(key),
    keyOfItem: (item) => (above.has(~item) ? ~item : undefined),
    keyOfSymbol: () => undefined,
  };
}

/** A tree, of which only a part is on show. A list of 500 statements is a tree 500 levels deep. */
export class View {
  /** @param {Shape} shape */
  constructor(shape) {
    this.shape = shape;
    /** Where the drawing starts, if not at the roots. @type {Key | undefined} */
    this.top = undefined;
    /** @type {Set<Key>} */
    this.unfolded = new Set();
    this.isSmall = this.unfold(shape.roots, SMALL);
    if (!this.isSmall) this.startAt(undefined);
  }

  get tops() {
    return this.top === undefined ? this.shape.roots : [this.top];
  }

  /**
   * Unfolds level by level, but not the readings that lost, until about `most` nodes show.
   * @param {Key[]} keys
   * @param {number} most
   * @returns {boolean} Whether that was all of them.
   */
  unfold(keys, most) {
    const shown = [...keys];
    for (const key of shown) {
      if (shown.length > most) return false;
      if (defeats.has(key) && key !== keys[0]) continue;
      this.unfolded.add(key);
      for (const child of this.shape.children(key)) shown.push(child);
    }
    return true;
  }

  /** @param {Key} key */
  toggle(key) {
    if (!this.unfolded.delete(key)) this.unfold([key], MORE_NODES);
  }

  /** @param {Key | undefined} top */
  startAt(top) {
    this.top = top === undefined || this.shape.parent(top) === undefined ? undefined : top;
    this.unfolded.clear();
    if (this.unfold(this.tops, WHOLE)) return;
    this.unfolded.clear();
    this.unfold(this.tops, MORE_NODES);
  }

  /** The nodes on show, each after its parent. */
  shown() {
    const keys = [...this.tops];
    for (const key of keys) {
      if (this.unfolded.has(key)) for (const child of this.shape.children(key)) keys.push(child);
    }
    return keys;
  }

  /**
   * A node and those above it, up to `most` of them.
   * @param {Key} key
   * @param {number} most
   */
  path(key, most) {
    const path = [];
    for (let at = /** @type {Key | undefined} */ (key); at !== undefined && path.length < most; at = this.shape.parent(at)) {
      path.push(at);
    }
    return path;
  }

  /**
   * Unfolds the way down to a node, if one of the `most` nodes above it is on show, and says whether it did.
   * @param {Key} key
   * @param {number} most
   */
  openWay(key, most) {
    const path = this.path(key, this.isSmall ? Infinity : most + 1);
    path.filter((its) => defeats.has(its)).forEach((loser) => askedFor.add(loser));
    const shown = new Set(this.shown());
    const length = path.findIndex((its) => shown.has(its));
    if (length > 0 && shown.size > MOST_NODES && !this.isSmall) return false;
    path.slice(1, length + 1).forEach((above) => this.unfolded.add(above));
    return length >= 0;
  }

  /**
   * Starts the drawing at the largest phrase around a node that can be shown whole, or else a little above it.
   * @param {Key} key
   */
  startAround(key) {
    const path = this.path(key, MOST_LEVELS);
    const least = Math.min(LEAST_LEVELS, path.length - 1);
    const whole = path.findLast((its, level) => level >= least && this.unfold([its], WHOLE));
    this.startAt(whole ?? path[least]);
    if (whole === undefined) this.unfolded.clear();
    this.openWay(key, MOST_LEVELS);
    this.unfold([key], MORE_NODES);
  }

  /**
   * Puts a node on show with its parent, and the others too if they are near.
   * @param {Key} key
   * @param {Key[]} others
   */
  reveal(key, others) {
    if (key === this.top || !this.openWay(key, LEAST_LEVELS)) this.startAround(key);
    others.slice(0, MORE_NODES).forEach((other) => this.openWay(other, LEAST_LEVELS));
  }
}
