// How far a running job is with work of many solves, and the picture that grows meanwhile.
import { Chart } from './chart.js';
import { element, fill } from './dom.js';
import { count } from './format.js';
import { drawValidation } from './pictures.js';

/** @typedef {import('./api.js').Json} Json */

export class StageView {
  /** @param {AbortSignal} signal */
  constructor(signal) {
    /** @type {Json[]} The reports of the newest stage. */
    this.stages = [];
    this.bar = element('label', { className: 'slider' });
    this.validation = new Chart('Cross-validation', signal);
    this.frontier = new Chart('Efficient frontier', signal);
    this.picture = element('div', { className: 'cards' });
    this.node = element('div', { className: 'stack', hidden: true }, this.bar, this.picture);
  }

  /** @param {Json[]} stages */
  add(stages) {
    for (const stage of stages) {
      const last = this.stages.at(-1);
      if (last && (last.name !== stage.name || last.done >= stage.done)) this.stages = [];
      this.stages.push(stage);
    }
  }

  /** @param {boolean} running */
  draw(running) {
    const last = this.stages.at(-1);
    this.node.hidden = !running || !last;
    if (!running || !last) return this.picture.replaceChildren();
    const column = (/** @type {string} */ name) => this.stages.map((stage) => stage.figures[name]);
    const onGrid = 'held_out_loss' in last.figures;
    fill(this.bar, `${last.name}: ${count(last.done)} of ${onGrid && last.done < last.total ? 'about ' : ''}${count(last.total)}`,
      element('progress', { max: last.total, value: last.done }));
    if (onGrid) {
      const [lambda, losses] = [column('lambda'), column('held_out_loss')];
      this.show(drawValidation(this.validation, { lambda, tau: column('tau'), mean_loss: losses, standard_error: column('standard_error') },
        { lambda: lambda[losses.indexOf(Math.min(...losses))] }, 'best so far'));
    } else if (last.name === 'frontier') {
      this.show(this.frontier.draw({ label: 'volatility' }, { label: 'expected return' },
        [{ label: 'frontier', x: column('volatility'), y: column('expected_return') }]));
    }
  }

  /** @param {Chart} chart */
  show(chart) {
    if (!this.picture.contains(chart.node)) this.picture.replaceChildren(chart.node);
  }
}
