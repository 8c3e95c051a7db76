// The header and the buttons: stepping through the evaluation, the drawings, the size and the theme.

import { fit, fitLegibly, zoom } from "./camera.js";
import { data, items, stepOf, symbols } from "./data.js";
import { byId, onKeys } from "./dom.js";
import { change, itemChoice, onChange, state } from "./state.js";
import { count, fileName } from "./words.js";

/** Milliseconds from one step to the next while playing. */
const PACE = 900;
const ZOOM = 1.25;
const VIEWS = /** @type {const} */ (["input", "output", "graph"]);

/** @param {string} id */
function input(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * Gives a button its action, and a key that presses it.
 * @param {string} id
 * @param {string[]} keys
 * @param {() => void} action
 */
function control(id, keys, action) {
  byId(id).addEventListener("click", action);
  onKeys(document.body, Object.fromEntries(keys.map((key) => [key, () => byId(id).click()])));
}

/**
 * @param {string} id
 * @param {boolean} isPressed
 */
function setPressed(id, isPressed) {
  byId(id).setAttribute("aria-pressed", String(isPressed));
}

/** @param {number} step */
function goToStep(step) {
  change({ step, chosen: step ? itemChoice(data.steps[step - 1]) : {} });
}

/**
 * Stepping starts at the attribute that is chosen, or else at the beginning.
 * @param {number} way
 */
function takeStep(way) {
  const from = state.step < Infinity ? state.step : (stepOf[state.chosen.item ?? -1] ?? 0);
  let step = from + way;
  while (input("skip").checked && step < data.steps.length && items[data.steps[step - 1]]?.isCopy) step += way;
  goToStep(Math.max(0, Math.min(data.steps.length, step)));
}

function startStepper() {
  const total = data.steps.length;
  let timer = 0;
  const play = (/** @type {boolean} */ isOn) => {
    clearInterval(timer);
    timer = isOn ? window.setInterval(() => (state.step < total ? takeStep(1) : play(false)), PACE) : 0;
    setPressed("play", isOn);
  };
  control("next", ["n"], () => takeStep(1));
  control("back", ["p"], () => takeStep(-1));
  control("play", [], () => {
    if (!timer && state.step === total) goToStep(0);
    if (!timer) takeStep(1);
    play(!timer);
  });
  control("stop", [], () => change({ step: Infinity }));
  input("slider").max = String(total);
  input("slider").addEventListener("input", () => goToStep(input("slider").valueAsNumber));
  onChange(({ chosen, step }) => {
    const isStepping = state.step < Infinity;
    if (!isStepping || (chosen && step === undefined)) play(false);
    input("slider").value = String(Math.min(state.step, total));
    input("stop").disabled = !isStepping;
    byId("step").textContent = isStepping ? `Step ${state.step} of ${total}` : count(total, "step");
  });
}

function startTools() {
  VIEWS.forEach((view, index) => control(`view-${view}`, [String(index + 1)], () => change({ view })));
  input("view-output").disabled = data.target === null;
  input("view-graph").disabled = !data.steps.length;
  control("arrows", ["a"], () => change({ allArrows: !state.allArrows }));
  control("larger", ["+", "="], () => zoom(ZOOM));
  control("smaller", ["-"], () => zoom(1 / ZOOM));
  control("fit", ["0"], () => fit());
  control("wide", ["w"], () => {
    const isWide = !byId("listings").hidden;
    byId("listings").hidden = isWide;
    setPressed("wide", isWide);
    fitLegibly();
  });
  onChange(() => {
    VIEWS.forEach((view) => setPressed(`view-${view}`, view === state.view));
    setPressed("arrows", state.allArrows);
  });
}

function writeHeader() {
  const [inputName, grammarName] = [data.input, data.grammar].map(fileName);
  const errors = data.errors.filter((error) => error.code.startsWith("E")).length;
  document.title = `${inputName} · neats explain`;
  byId("input-name").textContent = inputName;
  byId("grammar-name").textContent = data.target === null ? grammarName : `${grammarName} → ${data.target}`;
  byId("verdict").textContent = errors ? `Rejected: ${count(errors, "error")}` : "Accepted";
  byId("verdict").classList.toggle("rejected", errors > 0);
}

export function startControls() {
  writeHeader();
  control("theme", ["t"], () => {
    const { dataset } = document.documentElement;
    const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = isDark ? "light" : "dark";
  });
  onKeys(document.body, { Escape: () => change({ step: Infinity, chosen: {} }) });
  byId("stepper").hidden = !data.steps.length;
  if (data.steps.length) startStepper();
  if (symbols.length) startTools();
}
