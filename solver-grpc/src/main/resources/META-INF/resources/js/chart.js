// Line charts. Logarithms are taken here, because gaps span more powers of ten than uPlot's own scale allows.
import uPlot from '/uplot/uPlot.esm.js';
import { card, element } from './dom.js';
import { number } from './format.js';

/** @typedef {{label: string, log?: boolean, whole?: boolean, names?: string[]}} Axis `names` label 0, 1, 2 ... */
/** @typedef {{label: string, x: number[], y: number[], steps?: boolean, dots?: boolean, errors?: number[],
 *   faint?: boolean}} Series Faint ones are a background, and share one entry of the legend. */

const COLOURS = 8;
const HEIGHT = 250;
const WHOLE_STEPS = Array.from({ length: 30 }, (_, index) => [1, 2, 5][index % 3] * 10 ** Math.floor(index / 3));

/** @param {string} name */
const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/**
 * @param {Axis} axis
 * @param {number | null} place
 * @param {number} digits
 */
function label(axis, place, digits) {
  if (place === null) return '';
  return axis.names ? axis.names[place] ?? '' : number(axis.log ? 10 ** place : place, digits);
}

/**
 * @param {Axis} axis
 * @param {boolean} upright
 * @returns {uPlot.Axis}
 */
function axisOptions(axis, upright) {
  return {
    label: axis.label,
    stroke: colour('quiet'),
    font: '12px system-ui, sans-serif',
    labelFont: '12px system-ui, sans-serif',
    labelSize: 18,
    space: upright ? 30 : 70,
    grid: { stroke: colour('line'), width: 1 },
    ticks: { show: false },
    size: (_, texts) => (upright ? 14 + 7 * Math.max(3, ...(texts ?? []).map((text) => text.length)) : 26),
    values: (_, places) => places.map((place) => label(axis, place, axis.log ? 2 : 9)),
    ...(axis.log || axis.whole || axis.names ? { incrs: WHOLE_STEPS } : {}),
  };
}

/**
 * A logarithmic axis runs between whole powers, so that it always has labels.
 * @param {Axis} axis
 * @param {number} margin
 * @param {() => number[]} [further] Values that the range must hold too.
 * @returns {uPlot.Scale}
 */
function scaleOptions(axis, margin, further = () => []) {
  return {
    time: false,
    range: (_, least, greatest) => {
      if (least === null) return [0, 1];
      const [low, high] = [Math.min(least, ...further()), Math.max(greatest, ...further())];
      if (axis.log) return [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
      const flat = high - low <= 1e-9 * Math.abs(high);
      const padding = flat ? (axis.whole || axis.names ? 1 : Math.abs(high) / 100 || 1) : margin * (high - low);
      return [low >= 0 ? Math.max(0, low - padding) : low - padding, high + padding];
    },
  };
}

/**
 * Zero has no logarithm. Across, such a point is left out; upward, it is drawn a power of ten below the least other.
 * @param {Series} series
 * @param {Axis} across
 * @param {Axis} up
 * @returns {uPlot.AlignedData}
 */
function placed(series, across, up) {
  const floor = Math.min(...series.y.filter((value) => value > 0)) / 10;
  const points = new Map(series.x.map((x, index) =>
    [across.log ? Math.log10(x) : x, up.log ? Math.log10(Math.max(series.y[index], floor)) : series.y[index]]));
  const sorted = [...points].filter((point) => point.every(Number.isFinite)).sort((first, second) => first[0] - second[0]);
  return [sorted.map((point) => point[0]), sorted.map((point) => point[1])];
}

/**
 * A bar through each point of the first series, as long as its error on either side. The upward axis is linear.
 * @param {uPlot} plot
 * @param {Axis} across
 * @param {Series} series
 */
function drawErrors(plot, across, { x, y, errors = [] }) {
  const { ctx: pen, bbox: box } = plot;
  const cap = 3 * devicePixelRatio;
  pen.save();
  pen.beginPath();
  pen.rect(box.left - cap, box.top, box.width + 2 * cap, box.height);
  pen.clip();
  pen.beginPath();
  errors.forEach((error, index) => {
    const left = plot.valToPos(across.log ? Math.log10(x[index]) : x[index], 'x', true);
    const ends = [y[index] - error, y[index] + error].map((end) => plot.valToPos(end, 'y', true));
    pen.moveTo(left, ends[0]);
    pen.lineTo(left, ends[1]);
    ends.forEach((end) => {
      pen.moveTo(left - cap, end);
      pen.lineTo(left + cap, end);
    });
  });
  pen.strokeStyle = colour('quiet')();
  pen.lineWidth = devicePixelRatio;
  pen.stroke();
  pen.restore();
}

/**
 * @param {Series} series
 * @param {number} index
 * @param {Axis} up
 * @returns {uPlot.Series}
 */
function seriesOptions(series, index, up) {
  const stroke = colour(series.faint ? 'faint' : `series-${index % COLOURS}`);
  return {
    class: series.label ? undefined : 'unlisted',
    label: series.label,
    stroke,
    width: series.dots ? 0 : series.faint ? 1 : 2,
    dash: index < COLOURS ? [] : [6, 4],
    spanGaps: true,
    points: { size: series.dots && !series.faint ? 10 : 5, fill: stroke, ...(series.dots || series.faint ? { show: !!series.dots } : {}) },
    value: (_, place) => label(up, place, 6),
    ...(series.steps ? { paths: uPlot.paths.stepped?.({ align: 1 }) } : {}),
  };
}

/** A card with a chart that follows its width and the colour scheme until the page is left. */
export class Chart {
  /**
   * @param {string} title
   * @param {AbortSignal} signal
   */
  constructor(title, signal) {
    this.area = element('div', { role: 'img', ariaLabel: title });
    this.node = card(title, this.area);
    /** @type {uPlot | undefined} */
    this.plot = undefined;
    this.layout = '';
    /** @type {Series} */
    this.first = { label: '', x: [], y: [] };
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.plot?.setSize(this.size())));
    observer.observe(this.area);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.plot?.redraw(true, true), { signal });
    signal.addEventListener('abort', () => {
      observer.disconnect();
      this.plot?.destroy();
    });
  }

  size() {
    return { width: this.area.clientWidth || 300, height: HEIGHT };
  }

  /**
   * @param {Axis} across
   * @param {Axis} up
   * @param {Series[]} series
   */
  draw(across, up, series) {
    const data = uPlot.join(series.length ? series.map((each) => placed(each, across, up)) : [[[]]]);
    const layout = JSON.stringify([across, up, series.map((each) => each.label)]);
    this.first = series[0] ?? this.first;
    const ends = () => (this.first.errors ?? []).flatMap((error, index) => [this.first.y[index] - error, this.first.y[index] + error]);
    this.area.dataset.points = String(data[0].length);
    if (this.plot && layout === this.layout) {
      this.plot.setData(data);
      return this;
    }
    this.plot?.destroy();
    this.layout = layout;
    const plain = series.filter((each) => !each.faint);
    const marker = (/** @type {Series} */ each) => (each.faint ? 'faint' : `series-${plain.indexOf(each) % COLOURS}`);
    this.plot = new uPlot({
      ...this.size(),
      padding: [10, 24, 0, 0],
      scales: { x: scaleOptions(across, 0), y: scaleOptions(up, 0.06, ends) },
      hooks: { drawAxes: [(plot) => drawErrors(plot, across, this.first)] },
      axes: [axisOptions(across, false), axisOptions(up, true)],
      cursor: { y: false },
      legend: { markers: { fill: (_, index) => `var(--${marker(series[index - 1])})`, width: 0 } },
      series: [{ label: across.label, value: (_, place) => label(across, place, 6) },
        ...series.map((each) => seriesOptions(each, plain.indexOf(each), up))],
    }, data, this.area);
    return this;
  }
}

/** @type {[string, string][]} */
export const TRACE_AXES = [['iteration', 'iteration'], ['seconds', 'time']];

/**
 * One field of a trace against another.
 * @param {string} name
 * @param {import('./api.js').Json[]} iterates
 * @param {string} across
 * @param {string} up
 * @returns {Series}
 */
export const traceSeries = (name, iterates, across, up) =>
  ({ label: name, x: iterates.map((each) => Number(each[across])), y: iterates.map((each) => Number(each[up])) });
