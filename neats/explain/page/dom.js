// Making elements. Text only ever enters the page as a text node or an attribute, never as markup.

/** @typedef {Node | string | null | undefined | false} Content */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Content | Content[])[]} contents
 */
function filled(element, attributes, contents) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const content of contents.flat()) if (content) element.append(content);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Content | Content[])[]} contents
 */
export function html(tag, attributes = {}, ...contents) {
  return filled(document.createElement(tag), attributes, contents);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Content | Content[])[]} contents
 */
export function svg(tag, attributes = {}, ...contents) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, contents);
}

/**
 * @param {string} className
 * @param {() => void} action
 * @param {Content[]} contents
 */
export function button(className, action, ...contents) {
  const element = html("button", { class: className }, contents);
  element.addEventListener("click", action);
  return element;
}

/**
 * Replaces what is in an element.
 * @param {Element} element
 * @param {(Content | Content[])[]} contents
 */
export function refill(element, ...contents) {
  element.replaceChildren();
  filled(element, {}, contents);
}

/** A message, with what it has in backquotes set as code. @param {string} message */
export function worded(message) {
  return html("span", {}, message.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? html("code", {}, piece) : piece)));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * The value of a `data-` attribute of the element that an event is for, or of the nearest around it.
 * @param {Event} event
 * @param {string} name
 */
export function datum(event, name) {
  const target = event.target instanceof Element ? event.target : null;
  return target?.closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? undefined;
}

/**
 * Has keys do something, unless they are pressed for the browser's sake.
 * @param {HTMLElement} element
 * @param {Record<string, () => void>} actions
 */
export function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
