// A node of a drawing: a title, and below it a row for each attribute, `where` and constraint.

import { defeats, isLost, isTroubled, items, rules, stepOf, symbols, texts } from "./data.js";
import { svg } from "./dom.js";
import { borrowedBy } from "./views.js";
import { LONGEST_DRAWN, abbreviationOf, excerpt, isAttribute, itemName, looks, marked, shorten, signOf, symbolName, valueOf } from "./words.js";

/** @typedef {{item: number, label: string, worth: string, isBorrowed: boolean}} Row */
/**
 * @typedef {object} Card
 * @property {import("./views.js").Key} key
 * @property {string} title
 * @property {string} font
 * @property {string} badge
 * @property {string} classes
 * @property {Row[]} rows
 * @property {string | undefined} fold What stands below it if it has children: "" when they are on show.
 * @property {number} width
 * @property {number} height
 */

const MONOSPACE = getComputedStyle(document.documentElement).getPropertyValue("--mono");
const FONTS = {
  title: "600 15px system-ui, sans-serif",
  label: "12px system-ui, sans-serif",
  worth: `700 13.5px ${MONOSPACE}`,
  fold: `12px ${MONOSPACE}`,
};
export const TITLE_HEIGHT = 26;
export const ROW_HEIGHT = 22;
export const FOLD_HEIGHT = 26;
export const INSET = 4;
const PADDING = 9;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * @param {string} text
 * @param {string} font
 */
function widthOf(text, font) {
  ruler.font = font;
  return Math.ceil(ruler.measureText(text).width);
}

/**
 * @param {number} item
 * @param {string} name
 * @returns {Row}
 */
function rowOf(item, name = itemName(item), isBorrowed = false) {
  const { kind, value } = items[item];
  const sign = isAttribute(item) || kind === "constraint" || items[item].state ? `${signOf(item)} ` : "";
  const label = sign + shorten(name, kind === "constraint" || kind === "call" ? 26 : 13);
  if (kind === "constraint" || value === undefined) return { item, label, worth: "", isBorrowed };
  return { item, label, worth: abbreviationOf(item) ?? shorten(valueOf(item), LONGEST_DRAWN), isBorrowed };
}

/**
 * The constraints of rules that were not taken have no rows. The choice of rule stands for them.
 * @param {number} item
 */
export function rowItem(item) {
  const { kind, symbol, made, isOutput } = items[item];
  const { rule, outputRule, items: all } = symbols[symbol];
  if (kind !== "constraint" || made?.[0] === (isOutput ? outputRule : rule)) return item;
  return all.find((its) => items[its].kind === "choice" && items[its].isOutput === isOutput) ?? item;
}

/**
 * @param {number} symbol
 * @param {boolean} isOutput
 */
function symbolCard(symbol, isOutput) {
  const { isToken, span, items: all, rule, outputRule } = symbols[symbol];
  const own = all.filter((it) => !items[it].isOutput === !isOutput && items[it].kind !== "output" && rowItem(it) === it);
  const borrowed = (isOutput ? borrowedBy(symbol) : []).map((item) => {
    const { received } = items[item];
    return rowOf(item, received && marked(received), true);
  });
  const taken = isOutput ? outputRule : rule;
  const label = taken !== undefined && rules[taken].name.startsWith("(") ? shorten(rules[taken].name, 16) : "";
  const name = symbolName(symbol);
  const isQuoted = isToken && name.startsWith('"');
  const isMissing = isToken && span[0] === span[1];
  const classes = [isToken && "token", isMissing && "missing", isLost[symbol] && "lost"];
  return {
    title: shorten(isQuoted && !isMissing ? excerpt(symbol, 20).trim() || name : name, 30),
    font: isQuoted ? FONTS.worth : FONTS.title,
    badge: isMissing ? "missing" : defeats.has(symbol) ? `${label} lost` : label,
    classes: classes.filter(Boolean).join(" "),
    rows: [...own.map((item) => rowOf(item)), ...borrowed],
  };
}

/** @param {number} item */
function itemCard(item) {
  const { kind, symbol } = items[item];
  if (kind !== "output") {
    const title = shorten(symbolName(symbol), 30);
    return { title, font: FONTS.title, badge: excerpt(symbol, 10), classes: "", rows: [rowOf(item)] };
  }
  if (texts[items[item].value ?? -1] === "") {
    return { title: shorten(itemName(item), 28), font: FONTS.label, badge: "is empty", classes: "output", rows: [] };
  }
  const [first, ...more] = valueOf(item).trim().split("\n");
  const badge = more.length ? `+${more.length}` : "";
  return { title: shorten(first, 28) || "␣", font: FONTS.worth, badge, classes: "output", rows: [] };
}

/**
 * @param {import("./views.js").View} view
 * @param {import("./views.js").Key} key
 * @param {boolean} isOutput
 * @returns {Card}
 */
export function cardOf(view, key, isOutput) {
  const card = key < 0 ? itemCard(~key) : symbolCard(key, isOutput);
  const hidden = key < 0 ? "…" : excerpt(key, 20) || "…";
  const fold = view.shape.children(key).length ? (view.unfolded.has(key) ? "" : hidden) : undefined;
  const width = Math.max(
    widthOf(card.title, card.font) + (card.badge ? widthOf(card.badge, FONTS.label) + 7 : 0) + 2 * PADDING,
    fold ? widthOf(fold, FONTS.fold) + 2 * PADDING : 0,
    ...card.rows.map((row) => widthOf(row.label, FONTS.label) + (row.worth ? widthOf(row.worth, FONTS.worth) + 9 : 0) + 2 * PADDING),
  );
  const classes = fold && key >= 0 && isTroubled[key] ? `${card.classes} troubled` : card.classes;
  const height = TITLE_HEIGHT + card.rows.length * ROW_HEIGHT + (card.rows.length ? INSET - 2 : 0);
  return { ...card, key, fold, classes, width, height };
}

/**
 * @param {string} name
 * @param {string} font
 * @param {[x: number, y: number, anchor: string]} place
 * @param {string} text
 */
function written(name, font, [x, y, anchor], text) {
  return text && svg("text", { class: name, x, y, "text-anchor": anchor, style: `font: ${font}` }, text);
}

/**
 * @param {Row} row
 * @param {number} index
 * @param {number} width
 */
function drawRow({ item, label, worth, isBorrowed }, index, width) {
  const top = TITLE_HEIGHT + index * ROW_HEIGHT;
  const middle = top + ROW_HEIGHT / 2 - 1;
  return svg(
    "g",
    { class: `row ${looks(item)}${isBorrowed ? " borrowed" : ""}`, "data-item": item },
    svg("title", {}, `${itemName(item)}: ${stepOf[item] ? shorten(valueOf(item), 200) : "never needed"}`),
    svg("rect", { x: INSET, y: top, width: width - 2 * INSET, height: ROW_HEIGHT - 2, rx: 4 }),
    written("label", FONTS.label, [PADDING, middle, "start"], label),
    written("worth", FONTS.worth, [width - PADDING, middle, "end"], worth),
  );
}

/** @param {Card} card */
function drawFold({ key, fold, width, height }) {
  if (fold === undefined) return null;
  const [wide, high, top] = fold ? [widthOf(fold, FONTS.fold) + 14, FOLD_HEIGHT - 6, height + 6] : [20, 13, height - 2];
  return svg(
    "g",
    { class: fold ? "fold" : "fold open", "data-fold": key },
    svg("title", {}, fold ? "Unfold" : "Fold"),
    fold && svg("path", { class: "branch", d: `M${width / 2} ${height}l-9 6h18z` }),
    svg("rect", { x: (width - wide) / 2, y: top, width: wide, height: high, rx: 6 }),
    written("label", FONTS.fold, [width / 2, top + high / 2, "middle"], fold || "−"),
  );
}

/**
 * @param {Card} card
 * @param {number} x
 * @param {number} y
 */
export function drawCard(card, x, y) {
  const { key, title, font, badge, width, height } = card;
  const middle = TITLE_HEIGHT / 2;
  return svg(
    "g",
    { class: `card ${card.classes}`, transform: `translate(${x} ${y})`, [key < 0 ? "data-item" : "data-symbol"]: key < 0 ? ~key : key },
    svg("rect", { class: "frame", width, height, rx: 7 }),
    written("title", font, badge ? [PADDING, middle, "start"] : [width / 2, middle, "middle"], title),
    written("badge", FONTS.label, [width - PADDING, middle, "end"], badge),
    card.rows.map((row, index) => drawRow(row, index, width)),
    drawFold(card),
  );
}
