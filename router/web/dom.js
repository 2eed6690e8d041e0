// Builds elements. Strings become text nodes, so a name can never become markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {Record<string, string>} attributes
 * @param {() => void} act
 */
export function button(text, attributes, act) {
  const made = element("button", attributes, text);
  made.addEventListener("click", act);
  return made;
}

/**
 * Puts a box of the map beside a point, and inside the map.
 * @param {HTMLElement} box
 * @param {Point} point
 */
export function showAt(box, { x, y }) {
  const map = byId("map");
  box.hidden = false;
  box.style.left = "0";
  box.style.left = `${Math.max(0, Math.min(x + 14, map.clientWidth - box.offsetWidth - 6))}px`;
  box.style.top = `${y + 20 + box.offsetHeight < map.clientHeight ? y + 14 : Math.max(0, y - 14 - box.offsetHeight)}px`;
}
