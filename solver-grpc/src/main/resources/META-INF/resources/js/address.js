// A page's settings live in its address, so that the address can be shared.

/**
 * The address of this page with some settings changed; an empty value removes one.
 * @param {URLSearchParams} query
 * @param {Record<string, string>} changes
 */
export function addressWith(query, changes) {
  const changed = new URLSearchParams(query);
  Object.entries(changes).forEach(([name, value]) => (value ? changed.set(name, value) : changed.delete(name)));
  return `${location.hash.split('?')[0] || '#/runs'}${String(changed) && `?${changed}`}`;
}

/**
 * Changes settings without loading the page again.
 * @param {URLSearchParams} query
 * @param {Record<string, string>} changes
 */
export function remember(query, changes) {
  history.replaceState(null, '', addressWith(query, changes));
  Object.entries(changes).forEach(([name, value]) => (value ? query.set(name, value) : query.delete(name)));
}
