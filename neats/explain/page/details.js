// All that is known about what is chosen.

import { cycleOf, data, defeats, isLost, items, originalOf, rules, sliceable, stepOf, symbols, texts, users } from "./data.js";
import { button, byId, html, refill, worded } from "./dom.js";
import { chooseItem, chooseSymbol, onChange, state } from "./state.js";
import { abbreviationOf, brokenUp, count, excerpt, fileName, isAttribute, itemName, looks, marked, placeOf, shorten, signOf, signedName, symbolName, valueOf, whereabouts } from "./words.js";

/** @typedef {import("./dom.js").Content} Content */
/** @typedef {import("./data.js").Mark} Mark */

/** How many entries a list shows at a time. */
const LISTED = 12;

const KINDS = {
  inherited: "Inherited attribute",
  synthesized: "Synthesized attribute",
  local: "Value in a rule",
  call: "Call",
  constraint: "Constraint",
  choice: "Choice of rule",
  reading: "Choice of reading",
  output: "Output symbol",
};

/** @param {Content[]} contents */
function note(...contents) {
  return html("p", { class: "note" }, contents);
}

/** @param {number} symbol */
function symbolLink(symbol) {
  return button("link", () => chooseSymbol(symbol), symbolName(symbol));
}

/**
 * @param {number} item
 * @param {string} name What it is called where it is listed.
 */
function entry(item, name = itemName(item)) {
  const { kind, symbol } = items[item];
  const value = abbreviationOf(item) ?? shorten(valueOf(item), 60);
  const link = items[item].value !== undefined && (isAttribute(item) || kind === "local") ? " = " : ": ";
  const first = kind === "output" ? value : kind === "constraint" ? name : shorten(name, 30) + link + value;
  const second = isAttribute(item) ? `${signedName(item)} ${whereabouts(item)}` : whereabouts(item);
  const chip = html("span", { class: `chip ${looks(item)}` }, signOf(item));
  return button("entry", () => chooseItem(item), chip, html("span", {}, html("code", {}, first), html("small", {}, `${second} · ${excerpt(symbol, 24)}`)));
}

/**
 * @template T
 * @param {string} heading
 * @param {T[]} all
 * @param {(one: T) => Content} show
 */
function list(heading, all, show) {
  if (!all.length) return null;
  const section = html("section", { "aria-label": heading }, html("h3", {}, heading));
  const extend = (/** @type {number} */ from, /** @type {number} */ to) => {
    const added = html("div", {}, all.slice(from, to).map((one) => show(one)));
    const more = button("link", () => {
      more.remove();
      extend(to, 4 * to).querySelector("button")?.focus();
    }, `${all.length - to} more`);
    section.append(added, ...(to < all.length ? [more] : []));
    return added;
  };
  extend(0, LISTED);
  return section;
}

/**
 * A rule with some of its pieces marked. Of marks that overlap, the first counts.
 * @param {string} heading
 * @param {number} rule
 * @param {[Mark | undefined, string][]} marks
 */
function ruleBlock(heading, rule, marks = []) {
  const { name, place, text, isDefault } = rules[rule];
  const { bytes, slice } = sliceable(text);
  const own = marks.flatMap(([mark, look]) => (mark?.[0] === rule ? [{ start: mark[1], end: mark[2], look }] : []));
  /** @type {Content[]} */
  const contents = [];
  let done = 0;
  for (const { start, end, look } of own.sort((one, other) => one.start - other.start)) {
    if (start < done) continue;
    contents.push(slice(done, start), html("mark", { class: look }, slice(start, end)));
    done = end;
  }
  const label = name.startsWith("(") && html("span", {}, ` ${name}`);
  return html(
    "section",
    { "aria-label": heading },
    html("h3", {}, html("small", {}, isDefault ? "by default" : fileName(place)), heading, label),
    html("pre", { class: "rule", title: place }, contents, slice(done, bytes.length)),
  );
}

/** The rule that made an item; and for one of the output, the input rule if that has a part in it. @param {number} item */
function makingRules(item) {
  const { made, needs, captures, maker, isOutput, kind, state: outcome } = items[item];
  if (!made || maker === null) return [];
  /** @type {[Mark | undefined, string][]} */
  const marks = [...needs, ...(captures ?? [])].filter((need) => isInRuleOf(need, maker)).map((need) => [items[need].received, "read"]);
  marks.unshift([made, outcome === "failed" || outcome === "passed" ? "made failed" : "made"]);
  const input = symbols[maker].rule;
  const isRead = isOutput && input !== undefined && marks.some(([mark]) => mark?.[0] === input);
  const heading = `${kind === "constraint" ? "In" : "Made by"} ${isOutput ? "output rule" : "rule"}`;
  return [ruleBlock(heading, made[0], marks), isRead && ruleBlock("With input rule", input, marks)];
}

/**
 * Whether a variable of a phrase's rule stands for an item.
 * @param {number} item
 * @param {number | null} phrase
 */
function isInRuleOf(item, phrase) {
  const { kind, symbol } = items[item];
  return phrase !== null && (kind === "synthesized" ? symbols[phrase].children.includes(symbol) : symbol === phrase);
}

/** Each rule of the shape that was tried, with the constraint that it failed by. @param {number} choice */
function triedRules(choice) {
  const { needs, symbol, isOutput } = items[choice];
  const taken = isOutput ? symbols[symbol].outputRule : symbols[symbol].rule;
  const tried = new Set([...needs.flatMap((need) => items[need].made?.[0] ?? []), ...(taken === undefined ? [] : [taken])]);
  const failures = needs.filter((need) => items[need].state && items[need].state !== "spoiled");
  return [...tried].map((rule) =>
    ruleBlock(rule === taken ? "Taken: rule" : "Not taken: rule", rule, failures.map((need) => [items[need].made, "made failed"])),
  );
}

/** @param {import("./data.js").Loser} loser */
function defeat({ rule, reason, symbol, failure }) {
  const name = `The reading by rule ${rules[rule].name}`;
  return html(
    "div",
    {},
    html("p", {}, symbol === null ? name : button("link", () => chooseSymbol(symbol), name), `: ${texts[reason]}.`),
    failure !== null && [entry(failure), ...(items[failure].messages ?? []).map((message) => note(worded(texts[message])))],
  );
}

/** What is special about an item, in words. @param {number} item */
function remarks(item) {
  const { kind, symbol, maker, value, isCopy, state: outcome } = items[item];
  const original = originalOf(item);
  const unneeded = value === undefined ? "Never needed, so it was not computed." : "Never needed: nothing read it here.";
  return [
    !stepOf[item] && note(unneeded),
    stepOf[item] > 0 && note(`Step ${stepOf[item]} of ${data.steps.length}.`, isLost[symbol] > 0 && " It belongs to a reading that lost."),
    outcome === "spoiled" && !cycleOf.has(item) && note("It depends on something that failed, so it raises no error of its own."),
    outcome === "passed" && note("That is no error: a later rule of the same shape is taken."),
    maker === null && note("It comes from the caller, by --in."),
    kind === "synthesized" && symbols[symbol].isToken && note("The scanner gives it."),
    isCopy && original !== item && note("A copy of ", button("link", () => chooseItem(original), `${signedName(original)} ${whereabouts(original)}`), "."),
  ];
}

/** @param {number} item */
function itemDetails(item) {
  const { kind, symbol, maker, name, domain, needs, captures, messages } = items[item];
  const [value, short] = [brokenUp(valueOf(item)), abbreviationOf(item)];
  const isSaid = (/** @type {number} */ message) => texts[message] === data.errors[state.chosen.error ?? -1]?.message;
  /** @param {number} need */
  const variable = (need) => {
    const { received } = items[need];
    return entry(need, received && isAttribute(need) && isInRuleOf(need, maker) ? marked(received) : undefined);
  };
  return [
    html("p", { class: "kicker" }, KINDS[kind], domain !== undefined && domain !== name && html("span", {}, ` · ${shorten(texts[domain], 40)}`)),
    html("h2", {}, signedName(item), html("small", {}, isAttribute(item) ? " of " : " in ", symbolLink(symbol), ` at ${placeOf(symbol)}`)),
    html("pre", { class: `value ${looks(item)}${value.length > 60 ? " long" : ""}`, id: "value" }, value),
    ...errorDetails(),
    ...(messages ?? []).map((message) => !isSaid(message) && html("p", { class: "message" }, worded(texts[message]))),
    short && note(`The drawing calls this value ${short}.`),
    ...remarks(item),
    ...(kind === "choice" ? triedRules(item) : makingRules(item)),
    kind === "reading" && list("Readings that lost", symbols[symbol].losers ?? [], defeat),
    list("The cycle: each needs the next", cycleOf.get(item) ?? [], entry),
    list(stepOf[item] ? "Needs" : "Would need", needs, variable),
    list("Its function holds on to", captures ?? [], variable),
    list("Needed by", users[item].filter((user) => stepOf[user]), entry),
  ];
}

/** @param {number} symbol */
function symbolDetails(symbol) {
  const { isToken, span, rule, outputRule, losers, items: own } = symbols[symbol];
  const [winner, loser] = defeats.get(symbol) ?? [];
  const nothing = isToken ? "missing: a repair put it in" : "empty";
  return [
    html("p", { class: "kicker" }, isToken ? "Token" : loser ? "A reading that lost" : "Phrase"),
    html("h2", {}, symbolName(symbol), html("small", {}, ` at ${placeOf(symbol)}`)),
    html("pre", { class: "value constraint long", id: "value" }, span[0] < span[1] ? excerpt(symbol, 160) : nothing),
    ...errorDetails(),
    loser && defeat(loser),
    winner !== undefined && note("In its place stands ", symbolLink(winner), "."),
    rule !== undefined && ruleBlock("Rule", rule),
    outputRule !== undefined && ruleBlock("Output rule", outputRule),
    list("Readings that lost", losers ?? [], defeat),
    list("Attributes", own.filter(isAttribute), entry),
    list("What its rules do", own.filter((item) => !isAttribute(item)), entry),
  ];
}

function errorDetails() {
  const error = data.errors[state.chosen.error ?? -1];
  if (!error) return [];
  return [html("p", { class: "message" }, `${error.code}: `, worded(error.message)), ...error.notes.map((text) => note(worded(text)))];
}

function overview() {
  const kept = [...items.keys()].filter((item) => !isLost[items[item].symbol]);
  kept.sort((one, other) => symbols[items[one].symbol].span[0] - symbols[items[other].symbol].span[0]);
  const attributes = kept.filter(isAttribute);
  const unneeded = attributes.filter((item) => !stepOf[item]);
  const phrases = symbols.filter((symbol, id) => !symbol.isToken && !isLost[id]).length;
  const guide = /** @type {HTMLTemplateElement} */ (byId("guide"));
  return [
    html("h2", {}, `${count(phrases, "phrase")}, ${count(attributes.length, "attribute")}`),
    guide.content.cloneNode(true),
    list("Phrases with several readings", kept.filter((item) => items[item].kind === "reading"), entry),
    list("Never needed", unneeded, entry),
  ];
}

export function startDetails() {
  const pane = byId("details");
  onChange(({ chosen }) => {
    if (!chosen) return;
    const { item, symbol, error } = chosen;
    // A button that was pressed in here is about to go.
    if (pane.contains(document.activeElement)) pane.focus({ preventScroll: true });
    if (item !== undefined) refill(pane, itemDetails(item));
    else if (symbol !== undefined) refill(pane, symbolDetails(symbol));
    else refill(pane, error === undefined ? overview() : errorDetails());
    pane.scrollTop = 0;
    const said = [...pane.querySelectorAll("h2, #value, .message")].map((element) => shorten(element.textContent, 200));
    byId("spoken").textContent = said.join(". ");
  });
}
