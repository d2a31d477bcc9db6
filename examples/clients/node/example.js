// Solves, watches, queries, and minimises a function of its own. Usage: node example.js HOST:PORT (see docs/api.md).
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';

const includeDirs = [fileURLToPath(new URL('../../../proto/src/main/protobuf', import.meta.url))];
const definition = loader.loadSync(['facet/v1/run_service.proto', 'facet/v1/objective.proto'], { includeDirs, longs: Number });
const { v1 } = /** @type {any} */ (grpc.loadPackageDefinition(definition).facet);
const address = process.argv[2];
const runs = new v1.RunService(address, grpc.credentials.createInsecure());

/** A small problem travels inline. The stream's last message holds the ended run, here without its large parts. */
async function solve() {
  const inlineData = {
    matrices: { features: { columns: 2, rowMajor: true, values: [1, 0, 0, 1, 1, 1, 2, 1] }, target: { values: [3, 1, 3, 5] } },
    texts: { columns: { values: ['dose', 'age'] } },
  };
  const spec = { problem: 'lasso', parameters: { tau: '2' }, inlineData, tags: ['node'] };
  const events = await runs.solve({ spec, summaryOnly: true }).toArray();
  return events.at(-1).run;
}

/**
 * In pieces, since a result may be larger than the 4 MB that one message can have.
 * @param {string} id
 */
async function result(id) {
  /** @type {{piece: Buffer}[]} */
  const pieces = await runs.getResult({ id }).toArray();
  return v1.SolveResult.deserialize(Buffer.concat(pieces.map((each) => each.piece)));
}

/**
 * Works live or afterwards. To resume, pass one more than the last sequence number as fromSequence.
 * @param {string} id
 */
async function watch(id) {
  for await (const event of runs.watchRun({ id, summaryOnly: true })) {
    for (const { iteration = 0, objective = 0, gap = 0 } of event.trace?.iterates ?? []) {
      console.log(`iteration ${iteration}: objective ${objective.toPrecision(6)}, gap ${gap.toPrecision(2)}`);
    }
  }
}

/**
 * The server sends points of the simplex, and this side answers with the value and the gradient.
 * @param {(point: number[]) => {value: number, gradient: number[]}} evaluate
 * @param {number} dimension
 */
async function minimize(evaluate, dimension) {
  const call = new v1.ObjectiveService(address, grpc.credentials.createInsecure()).minimize();
  call.write({ start: { dimension, tags: ['node'] } });
  let run;
  for await (const event of call) {
    if (event.evaluate) call.write({ evaluation: evaluate(event.evaluate.values) });
    run = event.run ?? run;
  }
  return run;
}

/**
 * Minus the log-likelihood of the counts 1, 3 and 6. It is infinite on the boundary, which turns the solver back.
 * @param {number[]} point
 */
function surprise(point) {
  const counts = [1, 3, 6];
  return {
    value: counts.reduce((sum, count, index) => sum - count * Math.log(point[index]), 0),
    gradient: counts.map((count, index) => -count / point[index]),
  };
}

const run = await solve();
console.log(`dose: ${(await result(run.id)).details.fields.weights.structValue.fields.dose.numberValue.toFixed(3)}`);
await watch(run.id);
/** @type {number[]} */
const shares = (await minimize(surprise, 3)).result.solution.values;
console.log('shares:', ...shares.map((share) => share.toFixed(3)));
/** @type {{runs: {spec: {problem: string}}[]}} */
const found = await promisify(runs.listRuns.bind(runs))({ tag: 'node', pageSize: 2 });
console.log('newest:', ...found.runs.map((each) => each.spec.problem));
