// Elements are only ever built from nodes and text, so no name from a user can become markup.

/** @typedef {Node | string | false | undefined} Child */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter((child) => child));

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, unknown>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...present(children));
  return node;
}

/**
 * Replaces a node's content, and gives the keyboard's focus back to the element with the same id.
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement?.id;
  node.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus();
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export const card = (title, ...children) =>
  element('section', { className: 'card' }, title && element('h2', {}, title), ...children);

/** @param {Child[]} children */
export const quiet = (...children) => element('p', { className: 'quiet' }, ...children);

/**
 * @param {string} href
 * @param {string} text
 */
export const link = (href, text) => element('a', { href, title: text, id: `link ${href}` }, text);

/**
 * A page's heading, with its actions beside it.
 * @param {string} title
 * @param {Child} below
 * @param {Child[]} actions
 */
export function heading(title, below, ...actions) {
  document.title = `${title} · Facet`;
  return element('div', { className: 'bar' },
    element('div', { className: 'title' }, element('h1', {}, title), below && quiet(below)), ...actions);
}

/** @param {unknown} failure */
export function showProblem(failure) {
  if (failure instanceof Error && failure.name !== 'AbortError') {
    document.querySelector('.problem')?.remove();
    document.querySelector('main')?.prepend(element('p', { className: 'problem', role: 'alert' }, failure.message));
  }
}

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {string} [className]
 */
export const button = (text, action, className = '') => element('button',
  { type: 'button', id: `button ${text}`, className, onclick: () => Promise.resolve(action()).catch(showProblem) }, text);

/**
 * @param {string} label
 * @param {[value: string, text: string][]} options
 * @param {string} value
 * @param {(value: string) => void} onChange
 */
export function choice(label, options, value, onChange) {
  const select = element('select', { id: `choice ${label}`, onchange: () => onChange(select.value) },
    ...options.map(([key, text]) => element('option', { value: key, selected: key === value }, text)));
  return element('label', {}, `${label} `, select);
}

/**
 * @param {string} className
 * @param {[string, Child][]} pairs
 */
export const definitions = (className, pairs) => element('dl', { className }, ...pairs.filter(([, value]) => value)
  .map(([name, value]) => element('div', {}, element('dt', {}, name), element('dd', {}, value))));

/**
 * @param {Child[]} headings
 * @param {Child[][]} rows
 * @param {(column: number) => boolean} [isNumeric]
 */
export function table(headings, rows, isNumeric = () => false) {
  /** @type {(tag: 'th' | 'td', cells: Child[]) => HTMLElement} */
  const line = (tag, cells) => element('tr', {},
    ...cells.map((cell, column) => element(tag, { className: isNumeric(column) ? 'number' : '' }, cell)));
  return element('div', { className: 'scroll', tabIndex: 0 }, element('table', {},
    element('thead', {}, line('th', headings)), element('tbody', {}, ...rows.map((cells) => line('td', cells)))));
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  element('a', { href, download: name }).click();
  URL.revokeObjectURL(href);
}
