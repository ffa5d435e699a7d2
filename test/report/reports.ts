// Reports for the tests of the formats: real ones, with the gate's own fields added.
import { render } from '../../src/report/formats/index.js';
import { read, verify } from '../support/library.js';

export const CONTEXT = { pathOf: (file) => file.replace(/^\/repo\//, ''), version: '1.2.3', seconds: 0.5 };
export const rendered = (format, report) => render(format, report, CONTEXT);

export const SCRIPT = '/repo/db/V2__close account.cypher';

export const at = (file, line, text, column = 1) => ({
  file,
  line,
  column,
  endLine: line,
  endColumn: column + text.length,
  text,
});

export const reportOf = (results, rest = {}) => ({
  version: 1,
  verdict: 'violated',
  results,
  warnings: [],
  ...rest,
});

/** Without the verifier's own advice, so that each test says which there is. */
async function verified(name, content, kb) {
  const options = {
    scripts: [{ name, content }],
    kb: { name: `/repo/${kb}`, content: read(kb) },
    illustrate: true,
  };
  const { results } = await verify('', [], options);
  return results.map((result) => ({ ...result, repair: undefined, precondition: undefined }));
}

/** Five preserved results, and one violated at line 2 + `shift`. */
export const closeAccount = (shift = 0) =>
  verified(
    SCRIPT,
    `${'\n'.repeat(shift)}// Closes an account.\n${read('actions/close-account.cypher')}`,
    'constraints/billing.kb',
  );

export const violatedIn = (results) => results.find(({ verdict }) => verdict === 'violated');

export const REPAIR = {
  kind: 'guard',
  description: 'leave an account alone while it has invoices',
  edits: [{ location: at(SCRIPT, 3, ''), text: 'WHERE NOT (account)<-[:BILLED_TO]-()\n' }],
  diff: '@@ -2,2 +2,3 @@\n MATCH (account:Account {email: $email})\n+WHERE NOT (account)<-[:BILLED_TO]-()\n DETACH DELETE account\n',
};
export const QUERY = 'MATCH (employee:Employee)\nWHERE NOT (employee)-[:REPORTS_TO]->()\nRETURN employee';

/** A finding of every kind: a repair, a query, six unknowns with one cause, an accepted one and two warnings. */
export async function mixedReport(shift = 0) {
  const closing = await closeAccount(shift);
  violatedIn(closing).repair = REPAIR;
  const moving = await verified(
    '/repo/db/move.act',
    read('actions/org-chart.act'),
    'constraints/org-chart.kb',
  );
  violatedIn(moving).precondition = { cypher: QUERY };
  const opaque = await verified(
    '/repo/db/V3__call.cypher',
    `${'\n'.repeat(shift)}RETURN 1;\nCALL acme.tidy();`,
    'constraints/billing.kb',
  );
  const old = await verified(
    '/repo/db/V1__lower.cypher',
    read('actions/lowercase-emails.cypher'),
    'constraints/billing.kb',
  );
  violatedIn(old).accepted = { reason: 'ran in 2021' };
  const warnings = [
    {
      message: 'no constraint mentions `Acount`',
      location: at(SCRIPT, 2 + shift, 'Acount', 16),
      help: 'did you mean `Account`?',
    },
    { message: 'an entry of the baseline accepts nothing any more' },
  ];
  const stale = [{ file: 'db/V0.cypher', action: 'V0', constraint: 'kinds', why: 'it is preserved' }];
  return reportOf([...old, ...opaque, ...closing, ...moving], {
    warnings,
    gate: { passed: false, failOnUnknown: true, stale },
  });
}

export const node = (id, labels = [], properties = {}) => ({ id, labels, properties });
export const edge = (from, type, to) => ({ from, type, to });
export const graph = (nodes, edges = []) => ({ nodes, edges, names: {} });

export const violation = (before, after, failingNodes, rest = {}) => ({
  file: SCRIPT,
  action: 'V2',
  constraint: 'rule',
  verdict: 'violated',
  location: at('/repo/app.kb', 1, 'constraint rule: no A'),
  counterexample: { before, after, failingNodes, params: {}, minimal: true, step: at(SCRIPT, 4, 'SET n:A') },
  ...rest,
});

/** Loops, parallel and opposite edges, and every kind of change. */
export function tangle() {
  const kept = [
    edge('n1', 'KNOWS', 'n1'),
    edge('n1', 'KNOWS', 'n2'),
    edge('n2', 'KNOWS', 'n1'),
    edge('n1', 'KNOWS', 'n2'),
  ];
  const before = graph(
    [node('n1', ['Person', 'Guest'], { age: 17 }), node('n2', ['Person']), node('n3', ['Team'])],
    [...kept, edge('n1', 'LIKES', 'n1'), edge('n2', 'MEMBER_OF', 'n3')],
  );
  const after = graph(
    [
      node('n1', ['Person', 'Admin'], { age: 18 }),
      node('n2', ['Person']),
      node('n4', ['Team'], { name: '東京' }),
    ],
    [...kept, edge('n1', 'MANAGES', 'n1'), edge('n1', 'MANAGES', 'n2'), edge('n1', 'MEMBER_OF', 'n4')],
  );
  return violation(before, after, ['n1']);
}

/** A hub with `size` neighbours, of which the last fails. */
export function star(size, rest) {
  const leaves = Array.from({ length: size }, (_, index) => node(`n${index + 1}`, ['Leaf']));
  const edges = leaves.map(({ id }) => edge('hub', 'HAS', id));
  const nodes = [node('hub'), ...leaves];
  return violation(graph(nodes, edges), graph(nodes, edges.slice(0, -1)), [`n${size}`], rest);
}

export const HOSTILE = [
  ...[
    '`',
    '```',
    '"',
    "'",
    ']]>',
    '</script>',
    '<img src=x onerror=alert(1)>',
    '</details>',
    '<!--',
    '&amp;',
    '%0A',
    '::',
    ',',
  ],
  ...[
    '\n',
    '\r',
    '\n::error::x',
    '\0',
    '\x1b[31m',
    '\u202e',
    '\ud800',
    '\udc00',
    '\uffff',
    '😀',
    ' ',
    '\\',
    '|',
    '{0}',
  ],
  ...[
    '@octocat',
    '#12',
    'GH-12',
    '[a](1)',
    'www.example.com',
    ':smile:',
    '**b**',
    '$$x$$',
    '%%{init}%%',
    'fa:fa-car',
    '#35;',
    'end',
  ],
];

/** A report with `text` wherever a user's text can stand. */
export function reportNamed(text) {
  const file = `/repo/f${text}`;
  const location = at(file, 2, text);
  const named = { file, action: text, constraint: text, location };
  const nodes = [node('n1', [text], { [text]: text })];
  const counterexample = {
    before: { ...graph(nodes), names: { [text]: 'n1' } },
    after: graph(nodes, [edge('n1', text, 'n1')]),
    failingNodes: ['n1'],
    params: { [text]: text },
    create: text,
    step: location,
    files: { [text]: text },
    lostBatch: location,
    stoppedAfter: location,
    skipped: [text],
  };
  const repair = { kind: 'guard', description: text, edits: [{ location, text: 'x' }], diff: `+${text}` };
  const unknown = { ...named, verdict: 'unknown', reason: text, help: text, obstacle: location };
  return reportOf(
    [
      { ...named, verdict: 'violated', counterexample, repair, sequence: [named, named] },
      { ...unknown, precondition: { cypher: text } },
      { ...unknown, accepted: { reason: text } },
      { ...named, verdict: 'preserved' },
    ],
    { warnings: [{ message: text, help: text, location }] },
  );
}
