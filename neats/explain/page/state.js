// What the reader has chosen. Every part of the page follows it.

import { data, items, symbolAt } from "./data.js";

/** @typedef {"input" | "output" | "graph"} ViewName */
/** With an item, `symbol` is the one that has it. @typedef {{item?: number, symbol?: number, error?: number}} Choice */

export const state = {
  /** @type {Choice} */
  chosen: {},
  /** @type {ViewName} */
  view: "input",
  /** How many steps of the evaluation are shown as done. */
  step: Infinity,
  allArrows: false,
};

/** @type {((changes: Partial<typeof state>) => void)[]} */
const listeners = [];

/** @param {(changes: Partial<typeof state>) => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<typeof state>} changes */
export function change(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener(changes);
}

/**
 * @param {number} item
 * @returns {Choice}
 */
export function itemChoice(item) {
  const error = data.errors.findIndex((its) => its.item === item);
  return { item, symbol: items[item].symbol, error: error < 0 ? undefined : error };
}

/** @param {number} item */
export function chooseItem(item) {
  change({ chosen: itemChoice(item) });
}

/** @param {number} symbol */
export function chooseSymbol(symbol) {
  change({ chosen: { symbol } });
}

/** @param {number} error */
export function chooseError(error) {
  const { item, span } = data.errors[error];
  const cause = item === null ? { symbol: span ? symbolAt(span) : undefined } : itemChoice(item);
  change({ chosen: { ...cause, error } });
}
