// The drawing: it follows what is chosen, and lets the reader choose, fold and unfold.

import { Anchors, allArrows, arrowsAround, drawArrow } from "./arrows.js";
import { bringIntoSight, fitLegibly, mount, onScreen, pin, startCamera } from "./camera.js";
import { cardOf, drawCard, rowItem } from "./cards.js";
import { defeats, items, originalOf, stepOf, symbols } from "./data.js";
import { button, byId, datum, html, onKeys, refill, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { chooseItem, chooseSymbol, onChange, state } from "./state.js";
import { View, graphShape, inputShape, outputShape } from "./views.js";
import { abbreviationOf, shorten, signedName, symbolName, valueOf } from "./words.js";

/** @typedef {import("./views.js").Key} Key */
/** @typedef {import("./layout.js").Placed} Placed */

const TRAIL = 5;
const ABBREVIATIONS = 3;

const views = { input: new View(inputShape()), output: new View(outputShape()), graph: new View(graphShape()) };
const arrowLayer = svg("g");
let anchors = new Anchors(views.input, []);
/** What was drawn last, to tell whether it must be drawn again. */
let drawn = "";

/** @param {View} view */
function chosenKey({ shape }) {
  const { item, symbol } = state.chosen;
  return item !== undefined ? shape.keyOfItem(item) : symbol !== undefined ? shape.keyOfSymbol(symbol) : undefined;
}

/** @param {Placed} card */
function branches({ x, y, width, height, below }) {
  return below.map((child) => {
    const d = `M${x + width / 2} ${y + height} L${child.x + child.width / 2} ${child.y}`;
    return svg("path", { class: defeats.has(child.key) ? "branch lost" : "branch", d });
  });
}

/** Draws the cards, if others are on show now, and says whether it did. */
function draw() {
  const view = views[state.view];
  const signature = `${state.view} ${view.shown()}`;
  if (signature === drawn && view === anchors.view) return false;
  const { cards, width, height } = layOut(view, (key) => cardOf(view, key, state.view === "output"));
  [drawn, anchors] = [signature, new Anchors(view, cards)];
  const stub = view.top !== undefined && svg("path", { class: "branch lost", d: `M${cards[0].x + cards[0].width / 2} 0 V${cards[0].y}` });
  const lines = state.view === "graph" ? [] : cards.flatMap(branches);
  mount(svg("svg", {}, stub, lines, cards.map((card) => drawCard(card, card.x, card.y)), arrowLayer), width, height);
  drawTrail(view);
  return true;
}

/** The way from the root to the top of the drawing. @param {View} view */
function drawTrail(view) {
  const above = view.top === undefined ? [] : view.path(view.top, Infinity).slice(1).reverse();
  const link = (/** @type {Key} */ key) => {
    const goUp = () => {
      view.startAt(key);
      showAfresh();
      byId("canvas").focus();
    };
    return [button("link", goUp, shorten(key < 0 ? signedName(~key) : symbolName(key), 30)), " › "];
  };
  const skipped = above.length > TRAIL + 1 ? above.splice(1, above.length - TRAIL).length : 0;
  refill(byId("trail"), above.slice(0, 1).flatMap(link), skipped > 0 && `${skipped} more › `, above.slice(1).flatMap(link));
}

/** Marks what is chosen and what is not computed yet, and draws the arrows. */
function decorate() {
  const { item, symbol } = state.chosen;
  const arrows = item === undefined ? [] : arrowsAround(item, anchors);
  /** @type {(kind: string, end: 0 | 1) => Set<number>} */
  const ends = (kind, end) => new Set(arrows.filter((arrow) => arrow[2].startsWith(kind)).map((arrow) => arrow[end]));
  const [needs, needers] = [ends("need", 0), ends("user", 1)];
  const row = item === undefined || anchors.rows.has(item) ? item : rowItem(item);
  for (const element of byId("canvas").querySelectorAll("[data-item]")) {
    const its = Number(element.getAttribute("data-item"));
    const marks = { chosen: its === row, need: needs.has(its), user: needers.has(its), later: stepOf[its] > state.step };
    if (state.step < Infinity && !stepOf[its]) marks.later = true;
    for (const [name, isOn] of Object.entries(marks)) element.classList.toggle(name, isOn);
  }
  for (const element of byId("canvas").querySelectorAll("[data-symbol]")) {
    element.classList.toggle("chosen", item === undefined && Number(element.getAttribute("data-symbol")) === symbol);
  }
  const others = state.allArrows || state.view === "graph" ? allArrows(anchors) : [];
  const isPlain = (/** @type {import("./arrows.js").Arrow} */ [from, to]) => !arrows.some((its) => its[0] === from && its[1] === to);
  refill(arrowLayer, [...others.filter(isPlain), ...arrows].map((arrow) => drawArrow(arrow, anchors)));
  explainAbbreviations([...(item === undefined ? [] : [item]), ...needs, ...(symbols[symbol ?? -1]?.items ?? []), ...anchors.rows.keys()]);
}

/** @param {number[]} candidates The most wanted first. */
function explainAbbreviations(candidates) {
  const known = candidates.filter((item) => abbreviationOf(item) && stepOf[item] <= state.step);
  const shown = [...new Map(known.map((item) => [abbreviationOf(item), item]))].slice(0, ABBREVIATIONS);
  shown.sort(([, one], [, other]) => stepOf[originalOf(one)] - stepOf[originalOf(other)]);
  refill(byId("abbreviations"), shown.flatMap(([name, item]) => [html("dt", {}, `${name} =`), html("dd", {}, shorten(valueOf(item), 300))]));
}

/** Scrolls to what is chosen and what that needs, or else to the top. */
function lookAtChoice() {
  const { item } = state.chosen;
  const own = anchors.cards.get(chosenKey(anchors.view) ?? NaN);
  const near = item === undefined ? (own?.below ?? []) : items[item].needs.map((need) => anchors.own(need)?.card);
  const cards = own ? [own, ...near] : [anchors.cards.get(anchors.view.tops[0])];
  bringIntoSight(cards.flatMap((card) => (card ? { x: card.x - 30, y: card.y - 20, width: card.width + 60, height: card.height + 50 } : [])));
}

function showAfresh() {
  draw();
  decorate();
  fitLegibly();
  lookAtChoice();
}

/**
 * Goes to the drawing that has what is chosen, and puts that on show.
 * @param {boolean} mayLeave Whether another drawing will do.
 */
function followChoice(mayLeave) {
  const { item, symbol } = state.chosen;
  if (state.view === "graph" && item !== undefined && (!mayLeave || chosenKey(views.graph) === undefined)) {
    views.graph = new View(graphShape(item));
  } else if (mayLeave && symbol !== undefined && chosenKey(views[state.view]) === undefined) {
    state.view = chosenKey(views.input) === undefined ? "output" : "input";
  }
  const view = views[state.view];
  const key = chosenKey(view);
  if (key === undefined) return;
  const needs = item === undefined || state.view === "graph" ? [] : items[item].needs;
  view.reveal(key, needs.slice(0, 100).flatMap((need) => view.shape.keyOfItem(need) ?? []));
}

/** Folds or unfolds a card, which stays where it is on the screen. @param {Key | undefined} key */
function toggleFold(key) {
  const middle = () => {
    const card = anchors.cards.get(key ?? NaN);
    return card && { x: card.x + card.width / 2, y: card.y };
  };
  const before = middle();
  if (key === undefined || !before) return;
  const place = onScreen(before);
  anchors.view.toggle(key);
  draw();
  decorate();
  pin(middle() ?? before, place);
}

/**
 * Chooses a row of a card, or its title for row 0.
 * @param {Placed | undefined} card
 * @param {number} row
 */
function goTo(card, row) {
  if (!card) return;
  if (card.key < 0) chooseItem(~card.key);
  else if (row > 0 && card.rows.length) chooseItem(card.rows[Math.min(row, card.rows.length) - 1].item);
  else chooseSymbol(card.key);
}

/**
 * Up and down go through the rows of a card and on to its parent or first child; sideways is along a level.
 * @param {number} across
 * @param {number} down
 */
function move(across, down) {
  const { view, cards } = anchors;
  const { item } = state.chosen;
  const card = (item === undefined ? undefined : anchors.own(item)?.card) ?? cards.get(chosenKey(view) ?? NaN);
  if (!card) return goTo(cards.get(view.tops[0]), 0);
  const row = card.key < 0 || item === undefined ? 0 : card.rows.findIndex((its) => its.item === rowItem(item)) + 1;
  if (across) {
    const level = [...cards.values()].filter((its) => its.level === card.level);
    return goTo(level[level.indexOf(card) + across], row);
  }
  if (card.key >= 0 && row + down >= 0 && row + down <= card.rows.length) return goTo(card, row + down);
  if (down < 0) return goTo(cards.get(view.shape.parent(card.key) ?? NaN), Infinity);
  if (card.fold) toggleFold(card.key);
  goTo(anchors.cards.get(card.key)?.below[0], 0);
}

export function startCanvas() {
  const canvas = byId("canvas");
  if (!symbols.length) {
    byId("tools").hidden = true;
    return refill(canvas, html("p", { class: "note" }, "The input does not parse, so it has no tree."));
  }
  startCamera();
  canvas.addEventListener("click", (event) => {
    const [fold, item, symbol] = ["fold", "item", "symbol"].map((name) => datum(event, name));
    if (fold) toggleFold(Number(fold));
    else if (item) chooseItem(Number(item));
    else if (symbol) chooseSymbol(Number(symbol));
  });
  const fold = () => toggleFold(chosenKey(anchors.view));
  onKeys(canvas, {
    ArrowLeft: () => move(-1, 0),
    ArrowRight: () => move(1, 0),
    ArrowUp: () => move(0, -1),
    ArrowDown: () => move(0, 1),
    Enter: fold,
    " ": fold,
  });
  onChange((changes) => {
    const [view, top] = [anchors.view, anchors.view.top];
    if (changes.chosen || changes.view) followChoice(!changes.view);
    if (views[state.view] !== view || view.top !== top || !drawn) return showAfresh();
    draw();
    decorate();
    if (changes.chosen && state.chosen.symbol !== undefined) lookAtChoice();
  });
}
