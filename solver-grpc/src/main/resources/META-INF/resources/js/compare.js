// Runs side by side.
import { remember } from './address.js';
import { get } from './api.js';
import { Chart, TRACE_AXES, traceSeries } from './chart.js';
import { card, choice, element, heading, link, quiet, table } from './dom.js';
import { badge, count, figuresOf, methodOf, nameOf, number, seconds, statusOf } from './format.js';

/** @typedef {import('./api.js').Json} Json */

/** @param {import('./main.js').Page} page */
export async function comparePage({ main, query, signal }) {
  const comparison = await get(`compare?${new URLSearchParams(query.getAll('ids').map((id) => ['ids', id]))}`, signal);
  /** @type {Json[]} */
  const runs = comparison.runs;
  const traces = await Promise.all(runs.map(async ({ run }) => (await get(`runs/${run.id}/trace`, signal)).trace.iterates
    .filter((/** @type {Json} */ each) => !each.stage)));
  const names = runs.map(({ run }, index) => `${index + 1}. ${methodOf(run)}, ${nameOf(run)}`);
  const gaps = new Chart('Gap', signal);
  const objectives = new Chart('Objective above the best of all', signal);
  const best = Math.min(...runs.map(({ run }) => Number(figuresOf(run).objective)).filter(Number.isFinite));
  const draw = () => {
    const key = query.get('x') === 'iteration' ? 'iteration' : 'seconds';
    const across = { label: key === 'seconds' ? key : 'iteration + 1', log: true };
    const curves = traces.map((trace) => trace.map((/** @type {Json} */ each) =>
      ({ ...each, iteration: Number(each.iteration) + 1, excess: each.objective - best })));
    gaps.draw(across, { label: 'gap', log: true }, curves.map((curve, index) => traceSeries(names[index], curve, key, 'gap')));
    objectives.draw(across, { label: 'f − best', log: true }, curves.map((curve, index) => traceSeries(names[index], curve, key, 'excess')));
  };
  const axis = choice('Against', TRACE_AXES, query.get('x') ?? 'seconds', (value) => {
    remember(query, { x: value });
    draw();
  });
  /** @type {(corner: string, rows: import('./dom.js').Child[][]) => HTMLElement} */
  const sideBySide = (corner, rows) =>
    table([corner, ...runs.map(({ run }, index) => link(`#/runs/${run.id}`, names[index]))], rows, (column) => column > 0);
  const differences = comparison.differences.map((/** @type {Json} */ each) => [each.name, ...each.values.map((/** @type {string} */ value) => value || 'default')]);
  main.append(heading(`Comparing ${runs.length} runs`, false, axis), element('div', { className: 'cards' }, gaps.node, objectives.node),
    card('Results', sideBySide('', results(runs))),
    card('Options that differ', differences.length ? sideBySide('option', differences) : quiet('None.')),
    card('Time to each accuracy', sideBySide('relative gap', milestones(runs))));
  draw();
}

/** @param {Json[]} runs */
function results(runs) {
  return [['status', ...runs.map(({ run }) => badge(statusOf(run)))],
    ['objective', ...runs.map(({ run }) => number(figuresOf(run).objective, 10))],
    ['gap', ...runs.map(({ run }) => number(figuresOf(run).gap, 3))],
    ['time', ...runs.map(({ run }) => seconds(figuresOf(run).seconds))],
    ['non-zero weights', ...runs.map(({ run }) => count(run.result?.support))],
    ['overlap with the first', ...runs.map(({ supportOverlap }) => (supportOverlap === undefined ? '–' : `${number(100 * supportOverlap, 3)}%`))]];
}

/** @param {Json[]} runs */
function milestones(runs) {
  /** @type {Json[][]} */
  const all = runs.map((each) => each.milestones);
  const longest = all.reduce((first, second) => (second.length > first.length ? second : first));
  return longest.map(({ relativeGap }, level) => [relativeGap.toExponential(0),
    ...all.map((own) => (own[level] ? `${seconds(own[level].seconds)}, iteration ${count(own[level].iteration)}` : '–'))]);
}
