// The explanation as explanation.rs writes it, and what follows from it. All offsets count bytes.

import { byId } from "./dom.js";

/** @typedef {[start: number, end: number]} Bytes */
/** @typedef {[rule: number, start: number, end: number]} Mark */
/** @typedef {{symbol?: number, item?: number}} Part */
/** @typedef {{rule: number, reason: number, symbol: number | null, failure: number | null}} Loser */
/** @typedef {{name: string, place: string, text: string, isDefault: boolean}} RuleText */
/**
 * @typedef {object} TreeSymbol
 * @property {number} name
 * @property {Bytes} span
 * @property {[line: number, column: number]} place
 * @property {boolean} [isToken]
 * @property {number} [rule]
 * @property {number} [outputRule]
 * @property {number[]} children
 * @property {number[]} items
 * @property {Part[]} [output]
 * @property {Loser[]} [losers]
 */
/**
 * @typedef {object} Item
 * @property {"inherited" | "synthesized" | "local" | "call" | "constraint" | "choice" | "reading" | "output"} kind
 * @property {number} symbol
 * @property {number | null} maker
 * @property {number} name
 * @property {number} [domain]
 * @property {number} [value]
 * @property {"failed" | "passed" | "spoiled"} [state]
 * @property {number[]} needs
 * @property {number[]} [captures]
 * @property {boolean} [isCopy]
 * @property {boolean} [isOutput]
 * @property {Mark} [made]
 * @property {Mark} [received]
 * @property {Bytes} [about]
 * @property {number[]} [messages]
 */
/**
 * @typedef {object} InputError
 * @property {string} code
 * @property {string} message
 * @property {string | null} place
 * @property {Bytes | null} span
 * @property {string[]} notes
 * @property {number | null} item
 */
/**
 * @typedef {object} Explanation
 * @property {string} grammar
 * @property {string | null} target
 * @property {string} input
 * @property {string} source
 * @property {TreeSymbol[]} symbols
 * @property {Item[]} items
 * @property {string[]} texts
 * @property {Record<number, RuleText>} rules
 * @property {number[]} steps
 * @property {number[]} output
 * @property {number[][]} cycles
 * @property {InputError[]} errors
 */

/** @type {Explanation} */
export const data = JSON.parse(byId("data").textContent);
export const { symbols, items, texts, rules } = data;

/** For each symbol the phrase that it is in, or -1. A reading that lost is in that of the winner. */
export const parents = new Int32Array(symbols.length).fill(-1);
/** For the top of each reading that lost: the winner, and why. @type {Map<number, [number, Loser]>} */
export const defeats = new Map();
/** Whether each symbol is a part of a reading that lost. */
export const isLost = new Uint8Array(symbols.length);
symbols.forEach((symbol, id) => {
  for (const child of symbol.children) [parents[child], isLost[child]] = [id, isLost[id]];
  for (const loser of symbol.losers ?? []) {
    if (loser.symbol === null) continue;
    [parents[loser.symbol], isLost[loser.symbol]] = [parents[id], 1];
    defeats.set(loser.symbol, [id, loser]);
  }
});

/** For each item its step, from 1; or 0 if it was never needed. */
export const stepOf = new Int32Array(items.length);
data.steps.forEach((item, index) => (stepOf[item] = index + 1));

/** For each item, those that need it. @type {number[][]} */
export const users = items.map(() => []);
items.forEach((item, id) => item.needs.forEach((need) => users[need].push(id)));

/** For each item in a cycle, that cycle. */
export const cycleOf = new Map(data.cycles.flatMap((cycle) => cycle.map((item) => [item, cycle])));

/** Whether each symbol has a failure or a cycle in it, at any depth. */
export const isTroubled = new Uint8Array(symbols.length);
items.forEach((item, id) => {
  if ((item.state !== "failed" && !cycleOf.has(id)) || isLost[item.symbol]) return;
  for (let at = item.symbol; at >= 0 && !isTroubled[at]; at = parents[at]) isTroubled[at] = 1;
});

/** @type {Map<number, number>} */
const originals = new Map();

/**
 * The item that this one is a copy of, however many copies lie between; else itself.
 * @param {number} id
 */
export function originalOf(id) {
  const copies = new Set();
  while (items[id].isCopy && !originals.has(id) && !copies.has(id) && !cycleOf.has(id)) {
    copies.add(id);
    id = items[id].needs[0];
  }
  const original = originals.get(id) ?? id;
  for (const copy of copies) originals.set(copy, original);
  return original;
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * A text that can be cut at offsets in bytes.
 * @param {string} text
 */
export function sliceable(text) {
  const bytes = new TextEncoder().encode(text);
  /** @type {(start: number, end: number) => string} */
  const slice = (start, end) => decoder.decode(bytes.subarray(start, end));
  return { bytes, slice };
}

export const source = sliceable(data.source);

/**
 * The smallest symbol that covers some bytes of the source.
 * @param {Bytes} span
 */
export function symbolAt([start, end]) {
  /** @param {number} id */
  const covers = (id) => symbols[id].span[0] <= start && end <= symbols[id].span[1];
  let found;
  for (let next = symbols.length ? 0 : undefined; next !== undefined; ) {
    found = next;
    /** @type {number[]} */
    const inner = symbols[next].children.filter(covers);
    next = inner.find((id) => symbols[id].span[1] - symbols[id].span[0] === end - start) ?? inner[0];
  }
  return found;
}
