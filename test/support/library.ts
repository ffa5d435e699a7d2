// Short ways to call the library on texts. Every report is checked against the published schema.
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect } from 'vitest';
import * as library from '../../src/index.js';
import graphSchema from '../../src/json-schemas/graph.schema.json';
import reportSchema from '../../src/json-schemas/report.schema.json';
import { diagnosticText } from '../../src/report/diagnostic.js';

const ajv = new Ajv({ schemas: [graphSchema, reportSchema], strictTypes: false });

export function valid(report, definition) {
  ajv.validate(`report.schema.json${definition ? `#/definitions/${definition}` : ''}`, report);
  expect(ajv.errors).toBeNull();
  return report;
}

export const read = (path) => readFileSync(path, 'utf8');

/** Statements become constraints c0, c1, …; a string is a whole file. */
export const kbFile = (given, name = 'k.kb') => ({
  name,
  content: Array.isArray(given)
    ? given.map((statement, index) => `constraint c${index}: ${statement}`).join('\n')
    : given,
});
const scriptFile = (content) => ({ name: 's.act', content });
const graphFile = (graph) => ({ name: 'g.json', content: graph.nodes ? JSON.stringify(graph) : graph });

export const verify = async (script, kb, { post, ...options } = {}) =>
  valid(
    await library.verify({
      scripts: [scriptFile(script)],
      kb: kbFile(kb),
      post: post && kbFile(post, 'post.kb'),
      ...options,
    }),
    'verify',
  );
export const verifyCypher = (content, kb, options) =>
  verify('', kb, { scripts: [{ name: 'm.cypher', content }], ...options });
export const implies = async (kb, goal, options) =>
  valid(await library.implies({ kb: kbFile(kb), goal: kbFile(goal, 'goal.kb'), ...options }), 'implies');
export const sat = async (kb, options) => valid(await library.sat({ kb: kbFile(kb), ...options }), 'sat');
export const check = async (kb, graph, options) =>
  valid(await library.check({ kb: kbFile(kb), graph: graphFile(graph), ...options }), 'check');
export const apply = async (script, graph, options) =>
  valid(await library.apply({ script: scriptFile(script), graph: graphFile(graph), ...options }));
export const regress = async (script, kb, options) =>
  valid(await library.regress({ script: scriptFile(script), kb: kbFile(kb), ...options }), 'regress');

export const verdictsOf = async (report) => (await report).results.map(({ verdict }) => verdict);

/** The input error that the call ends in, as the command prints it. */
export async function errorOf(call) {
  const error = await call.then(
    (report) => expect.fail(`no error, but ${JSON.stringify(report).slice(0, 200)}`),
    (thrown) => thrown,
  );
  if (!(error instanceof library.InputError)) throw error;
  return diagnosticText('error', error);
}

export const repeat = (count, make, separator = '\n') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
