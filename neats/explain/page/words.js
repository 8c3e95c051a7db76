// What symbols, items and values are called on the page.

import { cycleOf, data, items, rules, sliceable, source, stepOf, symbols, texts } from "./data.js";

/** A longer value is drawn as a letter with a number, as `E` is in the paper; and so is a shorter map or sequence. */
export const LONGEST_DRAWN = 24;
const LONGEST_IN_BRACKETS = 14;
/** A tuple, map or sequence longer than this has a line for each part in the details. */
const LONGEST_UNBROKEN = 30;

const SIGNS = {
  inherited: "↓", synthesized: "↑", local: "=", call: "=", constraint: "✓", choice: "|", reading: "|", output: "»",
};

/**
 * @param {string} text
 * @param {number} most
 */
export function shorten(text, most) {
  const characters = [...text.slice(0, 8 * most).replace(/\s+/g, " ")];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : characters.join("");
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} path */
export function fileName(path) {
  return path.replace(/^.*[/\\]/, "");
}

/** @param {string} name */
function bracketed(name) {
  return name.startsWith("<") ? `⟨${name.slice(1, -1)}⟩` : name;
}

/** @param {number} symbol */
export function symbolName(symbol) {
  return bracketed(texts[symbols[symbol].name]);
}

/** @param {number} symbol */
export function placeOf(symbol) {
  return symbols[symbol].place.join(":");
}

/**
 * The start of a symbol's text in the source.
 * @param {number} symbol
 * @param {number} most
 */
export function excerpt(symbol, most) {
  const [start, end] = symbols[symbol].span;
  return shorten(source.slice(start, Math.min(end, start + 32 * most)), most);
}

/** @param {number} item */
export function signOf(item) {
  const { kind, state } = items[item];
  if (kind === "inherited" || kind === "synthesized") return SIGNS[kind];
  return state === "spoiled" ? "?" : state ? "✗" : SIGNS[kind];
}

/** @param {number} item */
export function itemName(item) {
  const { kind, name } = items[item];
  return kind === "call" || kind === "output" ? bracketed(texts[name]) : texts[name];
}

/** An item's name, with its arrow if it is an attribute. @param {number} item */
export function signedName(item) {
  return isAttribute(item) ? signOf(item) + itemName(item) : itemName(item);
}

/** @param {number} item */
export function isAttribute(item) {
  return items[item].kind === "inherited" || items[item].kind === "synthesized";
}

/** `of ⟨term⟩ at 3:5`. @param {number} item */
export function whereabouts(item) {
  const { symbol } = items[item];
  return `${isAttribute(item) ? "of" : "in"} ${symbolName(symbol)} at ${placeOf(symbol)}`;
}

/** The classes that colour an item. @param {number} item */
export function looks(item) {
  const { kind, state } = items[item];
  return [kind, state, !stepOf[item] && "unneeded", cycleOf.has(item) && "cyclic"].filter(Boolean).join(" ");
}

/** The text of a piece of a rule. @param {import("./data.js").Mark} mark */
export function marked([rule, start, end]) {
  return sliceable(rules[rule].text).slice(start, end);
}

/** The whole value, or what stands for one that there is not. @param {number} item */
export function valueOf(item) {
  const { kind, state, value } = items[item];
  if (kind === "constraint") return state === "spoiled" ? "undecided" : state ? "does not hold" : "holds";
  if (value === undefined) return stepOf[item] ? "unfinished" : "not computed";
  if (kind === "output") return texts[value].replace(/\n$/, "") || "no output";
  return state === "failed" && texts[value] === "?" ? (kind === "call" ? "does not hold" : "undefined") : texts[value];
}

/** The abbreviation of each long value. They are numbered in the order of evaluation. */
const abbreviations = new Map(/** @type {[number, string][]} */ ([]));
const lastNumbers = new Map(/** @type {[string, number][]} */ ([]));
for (const item of [...data.steps, ...items.keys()]) {
  const { value, domain } = items[item];
  if (value === undefined || domain === undefined || abbreviations.has(value)) continue;
  if (texts[value].length <= (texts[value].startsWith("[") ? LONGEST_IN_BRACKETS : LONGEST_DRAWN)) continue;
  const letter = /\p{L}/u.exec(texts[domain])?.[0] ?? "V";
  const number = (lastNumbers.get(letter) ?? 0) + 1;
  lastNumbers.set(letter, number);
  abbreviations.set(value, letter + String(number).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]));
}

/** @param {number} item */
export function abbreviationOf(item) {
  return abbreviations.get(items[item].value ?? -1);
}

/** A long tuple, map or sequence with each of its parts on a line. @param {string} value */
export function brokenUp(value) {
  if (!/^[[(]/.test(value) || value.length <= LONGEST_UNBROKEN) return value;
  let depth = 0;
  return value.replace(/[[\]()]|, /g, (piece) => {
    if (piece === ", ") return depth === 1 ? ",\n " : piece;
    depth += "[(".includes(piece) ? 1 : -1;
    return piece;
  });
}
