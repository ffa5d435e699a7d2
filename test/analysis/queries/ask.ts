// Short ways to ask about queries. Every report is checked against the published schema.
import { compareQueries, rewriteQuery } from '../../../src/api/query.js';
import { kbFile, valid } from '../../support/library.js';

const common = (kb) => ({ kb: kb.length > 0 ? kbFile(kb) : undefined, timeoutSeconds: 20 });

/** A side is a name in the file, or Cypher. */
export const compare = async (content, sides, kb = [], options = {}) =>
  valid(
    await compareQueries({
      ...common(kb),
      file: { name: 'f.q', content },
      sides: sides.map((side, at) => (side.includes(' ') ? { name: `${at}.cypher`, content: side } : side)),
      bothWays: false,
      ...options,
    }),
    'contains',
  );

/** One query for each alternative. */
export const declare = (name, patterns, head = '?x, ?y') =>
  [patterns]
    .flat()
    .map((pattern) => `query ${name}(${head}): ${pattern}\n`)
    .join('');

export const contains = (left, right, kb = [], head = undefined) =>
  compare(declare('L', left, head) + declare('R', right, head), ['L', 'R'], kb);

export const rewrite = async (content, views, kb = [], options = {}) =>
  valid(
    await rewriteQuery({
      ...common(kb),
      file: { name: 'f.q', content },
      query: 'Q',
      views: views ? { name: 'v.q', content: views } : undefined,
      ...options,
    }),
    'rewrite',
  );

/** The rewritings, each as its lines without the name. */
export const bodiesOf = ({ q, rewritings }) =>
  rewritings.map((name) =>
    q
      .split('\n')
      .filter((line) => line.startsWith(`query ${name}(`))
      .map((line) => line.slice(line.indexOf(': ') + 2))
      .join(' || '),
  );
