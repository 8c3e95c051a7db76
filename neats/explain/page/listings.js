// The source, the errors and the output.

import { data, isLost, items, parents, source, stepOf, symbols, texts } from "./data.js";
import { button, byId, datum, html, onKeys, refill, worded } from "./dom.js";
import { chooseError, chooseItem, chooseSymbol, onChange, state } from "./state.js";

/** @typedef {import("./data.js").Bytes} Bytes */

/** The browser lays out only the groups of lines that are in sight. */
const GROUP = 100;
const LINE_END = 10;

/** The source, cut at the ends of tokens, errors and lines. @type {{span: Bytes, element: HTMLElement}[]} */
const pieces = [];
const tokens = [...symbols.keys()].filter((id) => symbols[id].isToken && !isLost[id]);
tokens.sort((one, other) => symbols[one].span[0] - symbols[other].span[0] || symbols[one].span[1] - symbols[other].span[1]);

/**
 * The pieces in some bytes of the source. For no bytes, that is the piece after them.
 * @param {Bytes} span
 */
function piecesIn([start, end]) {
  let [low, high] = [0, pieces.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = pieces[middle].span[0] < start ? [middle + 1, high] : [low, middle];
  }
  for (high = low + 1; high < pieces.length && pieces[high].span[1] <= end; ) high++;
  return pieces.slice(low, high).map((piece) => piece.element);
}

function cutSource() {
  const { length } = source.bytes;
  const spans = [...tokens.map((token) => symbols[token].span), ...data.errors.flatMap((error) => (error.span ? [error.span] : []))];
  const cuts = new Set([0, length, ...spans.flat()]);
  source.bytes.forEach((byte, at) => byte === LINE_END && cuts.add(at).add(at + 1));
  const sorted = [...cuts].filter((cut) => cut <= length).sort((one, other) => one - other);
  sorted.forEach((start, index) => {
    const end = sorted[index + 1] ?? length;
    pieces.push({ span: [start, end], element: html("span", {}, source.bytes[start] !== LINE_END && source.slice(start, end)) });
  });
}

function writeSource() {
  cutSource();
  const lines = [html("div", { class: "line", "data-number": 1 })];
  for (const { span, element } of pieces) {
    lines[lines.length - 1].append(element);
    if (source.bytes[span[0]] === LINE_END && span[1] < source.bytes.length) {
      lines.push(html("div", { class: "line", "data-number": lines.length + 1 }));
    }
  }
  byId("source").style.setProperty("--digits", String(String(lines.length).length));
  for (let first = 0; first < lines.length; first += GROUP) {
    const group = lines.slice(first, first + GROUP);
    byId("source").append(html("div", { class: "lines", style: `--count: ${group.length}` }, group));
  }
  for (const token of tokens) {
    const { span } = symbols[token];
    if (span[0] < span[1]) piecesIn(span).forEach((piece) => (piece.dataset.symbol = String(token)));
  }
  for (const { span } of data.errors) {
    if (span) piecesIn(span).forEach((piece) => piece.classList.add("wrong", span[0] < span[1] ? "wrong" : "gap"));
  }
}

/** @returns {HTMLElement[]} */
function writeOutput() {
  let isAtStart = true;
  const elements = data.output.map((item) => {
    const { value } = items[item];
    const text = (value === undefined ? "?" : texts[value]) + (data.target === null ? "\n" : "");
    const isWholeLine = isAtStart && text.endsWith("\n");
    isAtStart = text ? text.endsWith("\n") : isAtStart;
    const look = text.indexOf("\n") === text.length - 1 ? "whole-line single" : "whole-line";
    return html("span", { class: isWholeLine ? look : "", "data-item": item }, text);
  });
  refill(byId("output"), elements);
  return elements;
}

/**
 * Returns a function that moves a class from the elements that have it to others.
 * @param {string} name
 */
function highlighter(name) {
  /** @type {HTMLElement[]} */
  let marked = [];
  return (/** @type {HTMLElement[]} */ elements) => {
    marked.forEach((element) => element.classList.remove(name));
    marked = elements;
    marked.forEach((element) => element.classList.add(name));
  };
}

/**
 * Scrolls a listing, and not the page, to an element that is out of sight.
 * @param {HTMLElement} listing
 * @param {HTMLElement | undefined} element
 */
function scrollTo(listing, element) {
  const [outer, inner] = [listing.getBoundingClientRect(), element?.getBoundingClientRect()];
  if (inner && (inner.top < outer.top || inner.top + 20 > outer.bottom)) listing.scrollTop += inner.top - outer.top - outer.height / 3;
}

/**
 * The arrow keys choose the neighbours in a list, starting from the one nearest to what is chosen.
 * @param {HTMLElement} listing
 * @param {(way: number) => void} go
 */
function onArrows(listing, go) {
  onKeys(listing, { ArrowLeft: () => go(-1), ArrowUp: () => go(-1), ArrowRight: () => go(1), ArrowDown: () => go(1) });
}

function startSource() {
  const [listing, light, shade] = [byId("source"), highlighter("lit"), highlighter("near")];
  writeSource();
  listing.addEventListener("click", (event) => {
    const symbol = datum(event, "symbol");
    if (symbol) chooseSymbol(Number(symbol));
  });
  onArrows(listing, (way) => {
    const { symbol } = state.chosen;
    const here = tokens.indexOf(symbol ?? -1);
    const start = symbol === undefined ? 0 : symbols[symbol].span[0];
    const next = here < 0 ? tokens.find((token) => symbols[token].span[0] >= start) : tokens[here + way];
    if (next !== undefined) chooseSymbol(next);
  });
  onChange(({ chosen }) => {
    if (!chosen) return;
    const phrase = chosen.symbol === undefined ? undefined : symbols[chosen.symbol].span;
    const span = data.errors[chosen.error ?? -1]?.span ?? items[chosen.item ?? -1]?.about ?? phrase;
    const lit = span ? piecesIn(span) : [];
    light(span && span[0] < span[1] ? lit : []);
    shade(phrase && phrase !== span && phrase[0] < phrase[1] ? piecesIn(phrase) : []);
    scrollTo(listing, lit[0]);
  });
}

/**
 * Which output symbols a phrase gave, by their places in the output.
 * @param {number} phrase
 */
function emittedBy(phrase) {
  const isInside = new Uint8Array(symbols.length);
  for (let id = phrase; id < symbols.length; id++) isInside[id] = id === phrase ? 1 : (isInside[parents[id]] ?? 0);
  return [...data.output.keys()].filter((index) => isInside[items[data.output[index]].symbol]);
}

function startOutput() {
  const [listing, light, shade, dim] = [byId("output"), highlighter("lit"), highlighter("near"), highlighter("later")];
  const elements = writeOutput();
  byId("output-pane").hidden = !elements.length;
  if (data.errors.length) byId("output-heading").textContent = "Output, withheld";
  listing.addEventListener("click", (event) => {
    const item = datum(event, "item");
    if (item) chooseItem(Number(item));
  });
  onArrows(listing, (way) => {
    const here = data.output.indexOf(state.chosen.item ?? -1);
    const next = data.output[here < 0 ? 0 : here + way];
    if (next !== undefined) chooseItem(next);
  });
  onChange(({ chosen, step }) => {
    if (step !== undefined) dim(elements.filter((_, index) => stepOf[data.output[index]] > step));
    if (!chosen) return;
    const lit = elements[data.output.indexOf(chosen.item ?? -1)];
    const near = chosen.symbol === undefined || chosen.item !== undefined ? [] : emittedBy(chosen.symbol);
    light(lit ? [lit] : []);
    shade(near.map((index) => elements[index]));
    scrollTo(listing, lit ?? elements[near[0]]);
  });
}

function startErrors() {
  const entries = data.errors.map(({ place, message }, index) =>
    button("", () => chooseError(index), place && html("b", {}, place), worded(message)),
  );
  refill(byId("errors"), entries);
  byId("errors-pane").hidden = !entries.length;
  onChange(({ chosen }) => {
    if (!chosen) return;
    entries.forEach((entry, index) => entry.setAttribute("aria-current", String(index === chosen.error)));
    scrollTo(byId("errors"), entries[chosen.error ?? -1]);
  });
}

export function startListings() {
  startSource();
  startErrors();
  startOutput();
}
