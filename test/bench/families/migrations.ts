// A project with 200 Cypher migrations and 300 constraints.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const MIGRATIONS = 200;
const SLIP_EVERY = 20;
const AREAS = ['Sales', 'Billing', 'Support', 'Stock', 'Hiring', 'Legal'];
const PAIRS = [
  ['Account', 'Invoice'],
  ['Project', 'Task'],
  ['Vendor', 'Contract'],
  ['Campaign', 'Message'],
  ['Region', 'Office'],
];

/** Thirty parts of a schema, each with owners and their items. An owner can refer to one of the next part. */
const parts = AREAS.flatMap((area) =>
  PAIRS.map(([owner, item]) => ({
    id: `${area}_${owner}`.toLowerCase(),
    Owner: area + owner,
    Item: area + item,
    OF: `OF_${area}_${owner}`.toUpperCase(),
    AFTER: `AFTER_${area}_${item}`.toUpperCase(),
    REFERS: `${area}_${owner}_REFERS`.toUpperCase(),
  })),
);

const LABELS = parts.flatMap(({ Owner, Item }) => [Owner, Item]).join(', ');

const rules = ({ id, Owner, Item, OF, AFTER, REFERS }, index) => `
constraint ${index === 0 ? `kinds: disjoint(${LABELS})` : `${id}_stateless: no ${Owner} & has(.state)`}
constraint ${id}_ends: edge ${OF}: ${Item} -> ${Owner}
constraint ${id}_owned: every ${Item} is some(${OF})
constraint ${id}_one_owner: every ${Item} is atmost(1, ${OF})
constraint ${id}_state: every ${Item} is .state in ["draft", "open", "done"]
constraint ${id}_code: every ${Owner} is .code :: string
constraint ${id}_key: unique ${Owner} by .code
constraint ${id}_order_ends: edge ${AFTER}: ${Item} -> ${Item}
constraint ${id}_no_cycle: acyclic ${AFTER}
constraint ${id}_refers: edge ${REFERS}: ${Owner} -> ${parts[(index + 1) % parts.length].Owner}`;

const KB = `${parts.map(rules).join('')}\n`;

const SAFE = {
  add_item: ({ Owner, Item, OF }, n) =>
    `MATCH (o:${Owner} {code: 'c${n}'})\nCREATE (:${Item} {state: 'draft', title: 'Welcome'})-[:${OF}]->(o);`,
  close_items: ({ Item }) =>
    `MATCH (i:${Item}) WHERE i.state = 'open'\nSET i.state = 'done', i.closedAt = datetime();`,
  purge_drafts: ({ Item }) => `MATCH (i:${Item} {state: 'draft'})\nDETACH DELETE i;`,
  add_index: ({ id, Item }, n) => `CREATE INDEX ${id}_${n} IF NOT EXISTS FOR (i:${Item}) ON (i.title);`,
  remove_owner: ({ Owner, Item, OF }, n) =>
    `MATCH (o:${Owner} {code: 'c${n}'})\nOPTIONAL MATCH (i:${Item})-[:${OF}]->(o)\nDETACH DELETE i, o;`,
  rename_property: ({ Owner }) =>
    `MATCH (o:${Owner}) WHERE o.title IS NOT NULL\nSET o.name = o.title;\n\nMATCH (o:${Owner})\nREMOVE o.title;`,
  seed_owner: ({ Owner }, n) => `MERGE (o:${Owner} {code: 'c${n}'})\nON CREATE SET o.name = 'Default';`,
  unlink_done: ({ Item, AFTER }) => `MATCH (:${Item} {state: 'done'})-[r:${AFTER}]->()\nDELETE r;`,
  archive: ({ Owner, OF }) => `MATCH (o:${Owner}) WHERE NOT (o)<-[:${OF}]-()\nSET o:Archived;`,
};

/** Each breaks the one constraint that it is named after. */
const SLIPS = {
  owned: ({ Owner }, n) => `MATCH (o:${Owner} {code: 'c${n}'})\nDETACH DELETE o;`,
  state: ({ Owner, Item, OF }, n) => `MATCH (o:${Owner} {code: 'c${n}'})\nCREATE (:${Item})-[:${OF}]->(o);`,
  one_owner: ({ Owner, Item, OF }, n) =>
    `MATCH (i:${Item} {state: 'draft'}), (o:${Owner} {code: 'c${n}'})\nMERGE (i)-[:${OF}]->(o);`,
};

function migration(n, kinds, turn) {
  const [kind, write] = Object.entries(kinds)[turn % Object.keys(kinds).length];
  const part = parts[(n * 7) % parts.length];
  const action = `V${n}__${kind}`;
  return {
    action,
    text: `${write(part, n)}\n`,
    breaks: kinds === SLIPS ? [`${action} ${part.id}_${kind}`] : [],
  };
}

const numbers = Array.from({ length: MIGRATIONS }, (_, index) => index + 1);
export const FOLDERS = {
  safe: numbers.map((n) => migration(n, SAFE, n)),
  slips: numbers.map((n) =>
    n % SLIP_EVERY === 0 ? migration(n, SLIPS, n / SLIP_EVERY) : migration(n, SAFE, n),
  ),
};

export const [RULES, KINDS] = [parts.length * 10, Object.keys(SAFE).length];

export function writeProject(cwd) {
  for (const [folder, migrations] of Object.entries(FOLDERS)) {
    mkdirSync(join(cwd, folder), { recursive: true });
    for (const { action, text } of migrations) writeFileSync(join(cwd, folder, `${action}.cypher`), text);
  }
  writeFileSync(join(cwd, 'app.kb'), KB);
}
