// Picks the page that the address names. Leaving a page aborts whatever it was waiting for.
import { benchmarkPage, benchmarksPage } from './benchmarks.js';
import { comparePage } from './compare.js';
import { showProblem } from './dom.js';
import { runPage } from './run.js';
import { runsPage } from './runs.js';

/** @typedef {{main: HTMLElement, id: string, query: URLSearchParams, signal: AbortSignal}} Page */

let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const [path, search] = location.hash.slice(2).split('?');
  const [section, id = ''] = path.split('/');
  const main = /** @type {HTMLElement} */ (document.querySelector('main'));
  const inBenchmarks = section === 'benchmarks';
  document.querySelectorAll('nav a').forEach((tab, index) => {
    tab.ariaCurrent = index === Number(inBenchmarks) ? 'page' : null;
  });
  main.replaceChildren();
  main.focus({ preventScroll: true });
  const page = inBenchmarks ? (id ? benchmarkPage : benchmarksPage)
    : section === 'compare' ? comparePage : id ? runPage : runsPage;
  page({ main, id: encodeURIComponent(id), query: new URLSearchParams(search), signal: leaving.signal }).catch(showProblem);
}

addEventListener('hashchange', route);
route();
