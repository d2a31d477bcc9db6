// The server's JSON routes. A dropped connection is announced and waited out here, so no page has to think of it.
import { byId } from './dom.js';

/** @typedef {Record<string, any>} Json A message in the protobuf JSON mapping. */

const RETRY_MILLISECONDS = 1000;

/** @type {Promise<void> | undefined} */
let asking;

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @param {string} reason */
function askForToken(reason) {
  asking ??= new Promise((resolve) => {
    const dialog = /** @type {HTMLDialogElement} */ (byId('token'));
    const form = /** @type {HTMLFormElement} */ (dialog.firstElementChild);
    byId('token-reason').textContent = reason;
    form.onsubmit = (event) => {
      event.preventDefault();
      sessionStorage.setItem('token', String(new FormData(form).get('token')).replace(/[^!-~]/g, ''));
      dialog.close();
    };
    dialog.onclose = () => {
      asking = undefined;
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}

/** @param {boolean} connected */
function showConnection(connected) {
  byId('connection').hidden = connected;
}

/**
 * Tries until the server answers. Whatever is sent must be safe to send twice.
 * @param {string} path
 * @param {RequestInit} request
 */
async function send(path, request) {
  for (;;) {
    const token = sessionStorage.getItem('token');
    const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
    const response = await fetch(`api/v1/${path}`, { ...request, headers }).catch(() => undefined);
    request.signal?.throwIfAborted();
    const away = !response || [502, 503, 504].includes(response.status);
    showConnection(!away);
    if (away) {
      await pause(RETRY_MILLISECONDS);
    } else if (response.ok) {
      return response;
    } else {
      const { message } = await response.json().catch(() => ({ message: response.statusText }));
      if (response.status !== 401) throw new Error(message);
      // A refusal that arrives late is about the token before, not the one just typed.
      if (token === sessionStorage.getItem('token')) await askForToken(message);
    }
  }
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<Json>}
 */
export async function get(path, signal) {
  for (;;) {
    const answer = await (await send(path, { signal })).json().catch(() => undefined);
    if (answer) return answer;
    await pause(RETRY_MILLISECONDS);
  }
}

/**
 * @param {'POST' | 'DELETE'} method
 * @param {string} path
 * @param {Json} [body]
 * @returns {Promise<Json>}
 */
export async function change(method, path, body) {
  return (await send(path, { method, body: body && JSON.stringify(body) })).json();
}

/**
 * Submits a run, and goes to its page. The request id makes a retry harmless.
 * @param {Json} spec
 */
export async function start(spec) {
  const requestId = crypto.getRandomValues(new Uint32Array(4)).join('-');
  location.hash = `#/runs/${(await change('POST', 'runs', { spec, requestId })).run.id}`;
}

/** @param {Json} run A run or a benchmark. */
export const hasEnded = (run) => ['RUN_STATE_FINISHED', 'RUN_STATE_FAILED'].includes(run.state);

/**
 * The server-sent events of one connection. EventSource cannot send a token, so they are read by hand.
 * @param {Response} response
 * @returns {AsyncGenerator<{kind: string, data: Json}>}
 */
async function* events(response) {
  const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  for (let text = ''; ;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const blocks = (text + value).split('\n\n');
    text = blocks.pop() ?? '';
    for (const block of blocks) {
      const parts = /^event: (\w+)\n(?:id: \d+\n)?data: (.*)$/s.exec(block);
      if (parts) yield { kind: parts[1], data: JSON.parse(parts[2]) };
    }
  }
}

/**
 * Follows a run to its end, and after a lost connection resumes at the next sequence number.
 * @param {string} id
 * @param {number} from
 * @param {{onRun: (run: Json) => void, onIterates: (iterates: Json[]) => void}} observer
 * @param {AbortSignal} signal
 */
export async function watch(id, from, observer, signal) {
  for (let next = from; ;) {
    for await (const { kind, data } of events(await send(`runs/${id}/events?from_sequence=${next}`, { signal }))) {
      if (kind === 'trace') {
        next += data.iterates.length;
        observer.onIterates(data.iterates);
      } else if (kind === 'run') {
        observer.onRun(data);
        if (hasEnded(data)) return;
      }
    }
    signal.throwIfAborted();
    showConnection(false);
    await pause(RETRY_MILLISECONDS);
  }
}
