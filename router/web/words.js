// How numbers, vertices, links and errors are put into words.

const exact = new Intl.NumberFormat("en", { maximumSignificantDigits: 16 });
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} value */
export const number = (value) => exact.format(value);

/** @param {number} value */
export const roughly = (value) => rough.format(value);

/**
 * @param {number} amount
 * @param {string} one
 * @param {string} many
 */
export const count = (amount, one, many = `${one}s`) => `${number(amount)} ${amount === 1 ? one : many}`;

/** @param {Named} vertex */
export const shortName = (vertex) => vertex.label ?? vertex.name;

/**
 * Labels may repeat, so the name goes with them.
 * @param {Named} vertex
 */
export const fullName = (vertex) => (vertex.label === null ? vertex.name : `${vertex.label} (${vertex.name})`);

/** @param {Link<Named>} link */
export const linkName = (link) => link.ends.map(shortName).join(" – ") + (link.lanes > 1 ? `, link ${link.id}` : "");

/**
 * The server's messages start in lower case and have no full stop.
 * @param {string} message
 */
export const sentence = (message) =>
  message.charAt(0).toUpperCase() + message.slice(1) + (/[.?]$/.test(message) ? "" : ".");
