// Cypher in the strings of programs and data files. Each program is its own file, and is never run.
import { describe, expect, test } from 'vitest';
import { outline, runGate } from '../support/gate.js';
import { errorOf } from '../support/library.js';

const KB = ['every A is B'];
const SAFE = 'MATCH (a:A) SET a.seen = true';
const BREAKS = 'MATCH (a:A) REMOVE a:B';
const MENDS = 'MATCH (a:A) SET a:B';

const gate = (files, kb = KB, options = {}) => runGate(files, kb, { embedded: true, ...options });
const verdicts = async (name, text, kb, options) =>
  (await gate({ [name]: text, 'z.cypher': 'RETURN 1' }, kb, options)).results
    .filter(({ action }) => action !== 'z')
    .map(({ verdict }) => verdict)
    .join(' ');

const LANGUAGES = {
  'app.ts': (body) => `export async function f(session: Session, x: string) {\n${body}\n}`,
  'app.py': (body) => `def f(session, x):\n${body.replace(/^/gm, '    ')}\n`,
  'App.java': (body) => `class App {\n void f(Session session, String x) {\n${body}\n}\n}`,
  'app.go': (body) => `package app\nfunc F(session Session, x string) error {\n${body}\nreturn nil\n}`,
};

const CASES = {
  'app.ts': [
    [`await session.run('${BREAKS}')`, 'violated'],
    [`const l = 'B'; await session.run("MATCH (a:A) " + \`REMOVE a:\${l}\`)`, 'violated'],
    [`await session.run('MATCH (a:A)\\nREMOVE a:\\u0042')`, 'violated'],
    [`await session.run(['MATCH (a:A)', 'REMOVE a:B'].join('\\n'))`, 'violated'],
    [`let q = 'MATCH (a:A) '; q += 'REMOVE a:B'; await session.run(q)`, 'violated'],
    [`let q = '${SAFE}'; if (x) q += ' REMOVE a:B'; await session.run(q)`, 'violated preserved'],
    [`let q = '${SAFE}'; for (const k of x) q += k; await session.run(q)`, 'preserved unknown|unknown'],
    [`const q = '${BREAKS}'; { const q = '${SAFE}'; await session.run(q) } await session.run(q)`, 'violated'],
    [`await session.run('${SAFE}'.replace(/SET/, x))`, 'unknown'],
    [`await session.run('MATCH (a:A) SET a:L'.replace('SET a:L', 'REMOVE a:B'))`, 'violated'],
    [`await session.run('${BREAKS}'); await session.run('${MENDS}')`, 'preserved'],
    [`await session.run('${BREAKS}'); if (x) await session.run('${MENDS}')`, 'violated preserved'],
    [`await session.run('${BREAKS}'); if (x) return; await session.run('${MENDS}')`, 'violated preserved'],
    [`await session.run('${BREAKS}'); x && await session.run('${MENDS}')`, 'violated preserved'],
    [`await session.run('${BREAKS}'); try { await session.run('${MENDS}') } catch {}`, 'violated preserved'],
    [`await session.run('${BREAKS}'); await session.run('${MENDS}').catch(() => {})`, 'violated preserved'],
    [
      `try { await session.run('${BREAKS}'); await session.run('${MENDS}') } finally { close() }`,
      'preserved',
    ],
    [`await Promise.all([session.run('${BREAKS}'), session.run('${MENDS}')])`, 'violated preserved'],
    [`for (const q of ['${BREAKS}', '${MENDS}']) await session.run(q)`, 'preserved'],
    [
      `for (const q of ['${BREAKS}', '${MENDS}']) { await session.run(q); if (x) break }`,
      'violated preserved',
    ],
    [
      `await session.executeWrite(async (tx) => { await tx.run('${BREAKS}'); await tx.run('${MENDS}') })`,
      'preserved',
    ],
    [`const drop = (l) => session.run(\`MATCH (a:A) REMOVE a:\${l}\`); await drop('B')`, 'violated'],
    ['await session.run(`MATCH (a:A) SET a.k = ${x}, a.j = [${x}, toString(${x})]`)', 'preserved'],
    ['await session.run(`MATCH (a:A {id: "${x}"}) REMOVE a:B`)', 'violated'],
    ['await session.run(`MATCH (a:A) REMOVE a:${x}`)', 'unknown'],
    ['await session.run(`MATCH (a:A) WHERE ${x} SET a.k = 1`)', 'unknown'],
    ['await session.run(`MATCH (a:A) WHERE (${x}) SET a.k = 1`)', 'unknown'],
    ['await session.run(`MATCH (a:A) SET a.k = "id-${x}"`)', 'unknown'],
    ['await session.run(`MATCH (a:A) ${x}`)', 'unknown'],
    ['await session.run(`MATCH (a:${x}) RETURN a`)', ''],
    [`await session.run('MATC (a:A) SET a.k = 1')`, 'unknown'],
    [`await session.run('MATCH (a:A) SET b.k = 1')`, 'unknown'],
    ['await session.run(build(x))', 'unknown'],
    ['await session.run(x)', ''],
    [`console.log('${BREAKS}'); logger.info(\`Create (optional) user \${x}\`); say('Merge (all) users')`, ''],
    [`await db.query('DELETE FROM a WHERE id = 1'); await db.query('UPDATE a SET b = 1')`, ''],
    [`// session.run('${BREAKS}')\nawait session.run('MATCH (a:A) RETURN a')`, ''],
    [`await session.run('${SAFE}'); if (x) { ) }`, 'preserved unknown'],
  ],
  'app.py': [
    [`session.run("""\n  MATCH (a:A)\n  REMOVE a:B\n""")`, 'violated'],
    [`l = "B"\nsession.run(f"MATCH (a:A {{k: 1}}) " f'REMOVE a:{l}')`, 'violated'],
    [`session.run("MATCH (a:A) REMOVE a:%s" % "B")`, 'violated'],
    [`session.run("MATCH (a:%(from)s) REMOVE a:%(l)s" % {"from": "A", "l": "B"})`, 'violated'],
    [`session.run("MATCH (a:{0}) REMOVE a:{l}".format("A", l="B"))`, 'violated'],
    [`session.run(f"MATCH (a:A) REMOVE a:{x}")`, 'unknown'],
    [`session.run(f"MATCH (a:A) SET a.k = '{x}'")`, 'preserved'],
    [`session.run(dedent("${BREAKS}").strip())`, 'violated'],
    [`with session.begin_transaction() as tx:\n    tx.run("${BREAKS}")\n    tx.run("${MENDS}")`, 'preserved'],
    [
      `def work(tx, l):\n    tx.run("MATCH (a:A) REMOVE a:" + l)\nsession.execute_write(work, "B")`,
      'violated',
    ],
    [`q = "${SAFE}"\nif x:\n    q = "${BREAKS}"\nsession.run(q)`, 'violated preserved'],
    [
      `session.run("${BREAKS}")\ntry:\n    session.run("${MENDS}")\nexcept Exception:\n    pass`,
      'violated preserved',
    ],
    [`for q in ("${BREAKS}", "${MENDS}"):\n    session.run(q)`, 'preserved'],
    [`"""${BREAKS}"""\nprint("${BREAKS}")`, ''],
  ],
  'App.java': [
    [`session.run("""\n  MATCH (a:A) \\\n  REMOVE a:B\n  """);`, 'violated'],
    [`final String l = "B"; session.run("MATCH (a:A) REMOVE a:" + l);`, 'violated'],
    [`session.run(String.format("MATCH (a:%s) REMOVE a:%s", "A", "B"));`, 'violated'],
    [`session.run("MATCH (a:A) REMOVE a:%s".formatted(x));`, 'unknown'],
    [
      `var q = new StringBuilder("${SAFE}"); q.append(" REMOVE").append(" a:B"); session.run(q.toString());`,
      'violated',
    ],
    [`var q = new StringBuilder(); q.append("${SAFE}").append(x); session.run(q.toString());`, 'unknown'],
    [`session.executeWrite(tx -> { tx.run("${BREAKS}"); return tx.run("${MENDS}"); });`, 'preserved'],
    [`List.of("${BREAKS}", "${MENDS}").forEach(session::run);`, 'preserved'],
    [`session.run("${BREAKS}"); switch (x) { case "a": session.run("${MENDS}"); }`, 'violated preserved'],
    [`LOG.info("${BREAKS}");`, ''],
  ],
  'app.go': [
    ['session.Run(ctx, `MATCH (a:A)\nREMOVE a:B`, nil)', 'violated'],
    [`const l = "B"\nsession.Run(ctx, fmt.Sprintf("MATCH (a:A) REMOVE a:%s", l), nil)`, 'violated'],
    [`session.Run(ctx, "MATCH (a:A) REMOVE a:" + x, nil)`, 'unknown'],
    [`neo4j.ExecuteQuery(ctx, driver, "${BREAKS}", nil, neo4j.EagerResultTransformer)`, 'violated'],
    [
      `if _, err := session.Run(ctx, "${BREAKS}", nil); err != nil { return err }\nsession.Run(ctx, "${MENDS}", nil)`,
      'preserved',
    ],
    [
      `session.Run(ctx, "${BREAKS}", nil)\nif x == "" { return nil }\nsession.Run(ctx, "${MENDS}", nil)`,
      'violated preserved',
    ],
    [`for _, q := range []string{"${BREAKS}", "${MENDS}"} { session.Run(ctx, q, nil) }`, 'preserved'],
    [`log.Printf("${BREAKS}")`, ''],
  ],
};

CASES['app.ts'].push(
  [`await loginUser('${BREAKS}')`, 'violated'],
  [`const down = await session.run('${BREAKS}')`, 'violated'],
  ['await db.query(`match (n) where ${x} detach delete (n)`)', 'unknown'],
  ['await db.query(`${x} DELETE n`)', 'unknown'],
  [`s.run('${SAFE}'); s.run(readFileSync(x))`, 'unknown'],
  ['const all = ["C", x]; session.run(`MATCH (a:A) REMOVE a:${all[i]}`)', 'preserved unknown'],
  ["const p = { on: false }; p.on = true; session.run('MATCH (a:A) WHERE $on REMOVE a:B', p)", 'violated'],
  [
    "const p = { on: false }; Object.assign(p, x); session.run('MATCH (a:A) WHERE $on REMOVE a:B', p)",
    'violated',
  ],
  [`const a = ['${SAFE}'], b = a; b.push(x); session.run(a.join(' '))`, 'unknown preserved'],
  [
    `session.run('${BREAKS}'); try { session.run('${MENDS}') } catch (e: any) { if (x) throw e }`,
    'violated preserved',
  ],
  [
    `try { session.run('${BREAKS}'); session.run('${MENDS}') } catch (e: unknown) { log(e); throw e }`,
    'preserved',
  ],
  [`session.run('${BREAKS}'); if (x) process.exit(0); session.run('${MENDS}')`, 'violated preserved'],
  [`session.run('${BREAKS}'); hook?.run('${MENDS}')`, 'violated preserved'],
  [`for (const { q } of [{ q: '${BREAKS}' }, { q: '${MENDS}' }]) session.run(q)`, 'preserved'],
  ['await session.run("MATCH (a:A) RETURN " + FIELDS)', ''],
);
CASES['app.py'].push(
  [
    `session.run("${BREAKS}")\nwith suppress(Exception):\n    session.run("${MENDS}")\nyield`,
    'violated preserved',
  ],
  ['session.run(Template("MATCH (a:A {k: $k}) REMOVE a:$l").safe_substitute(l="B"))', 'violated'],
  ['for a, b in [("A", "B")]:\n    session.run(f"MATCH (a:{a}) REMOVE a:{b}")', 'violated'],
);
CASES['App.java'].push([`bind(x).to("x"); session.run("${SAFE}");`, 'preserved']);

describe.each(Object.keys(CASES))('%s', (name) => {
  test.each(CASES[name])('%s', async (body, expected) => {
    const text = LANGUAGES[name](body);
    expect(await verdicts(name, text)).toMatch(new RegExp(`^(${expected})$`));
    expect(await verdicts(name, `\uFEFF${text.replaceAll('\n', '\r\n')}`)).toMatch(
      new RegExp(`^(${expected})$`),
    );
  });
});

test.each([
  ['q.ts', `export const DROP = '${BREAKS}';`, 'violated'],
  ['q.ts', `export const Q = { a: '${SAFE}', b: '${BREAKS}' };`, 'preserved violated'],
  [
    'q.ts',
    `let q = '${SAFE}';\nexport const set = (x) => { q = x };\nexport const f = (tx) => tx.run(q);`,
    'unknown preserved',
  ],
  ['q.ts', `class K { static Q = '${BREAKS}'; f(tx) { tx.run(K.Q); tx.run('${MENDS}') } }`, 'preserved'],
  [
    'q.ts',
    `import Cypher from '@neo4j/cypher-builder';\nexport const f = (n) => new Cypher.Match(n).detachDelete(n);`,
    'unknown',
  ],
  [
    'q.py',
    `Q = "${BREAKS}"\nclass K:\n    Q = "${SAFE}"\n    def f(self, tx):\n        tx.run(Q)\n        tx.run(self.Q)\n`,
    'violated',
  ],
  [
    'Q.java',
    `interface Q {\n @Query("${BREAKS}")\n void drop();\n @Query("${MENDS}")\n void add(); }`,
    'violated preserved',
  ],
  ['q.json', JSON.stringify([BREAKS, MENDS]), 'preserved'],
  ['q.json', JSON.stringify({ a: BREAKS, b: MENDS }), 'violated preserved'],
  ['q.json', JSON.stringify([{ query: BREAKS, description: MENDS }, { query: SAFE }]), 'violated'],
  ['q.json', JSON.stringify([{ query: BREAKS }, { query: MENDS, if: 'prod' }]), 'violated preserved'],
  ['1.yaml', `up:\n  - |\n    ${SAFE}\ndown:\n  - ${BREAKS}\n`, 'preserved'],
  ['1.yaml', `all: &q ${BREAKS}\nup: [*q]\n`, 'violated violated'],
  [
    '1.js',
    `exports.up = (tx) => tx.run('${SAFE}');\nconst undo = (tx) => tx.run('${BREAKS}');\nexports.down = (tx) => undo(tx);`,
    'preserved',
  ],
  ['1.js', `module.exports = { up: ['${BREAKS}', '${MENDS}'], down: '${BREAKS}' };`, 'preserved'],
  ['1.js', 'export function up(graph) { graph.rename("A", "C") }', 'unknown'],
  ['1.js', `export function up(knex) { knex.raw('ALTER TABLE a DROP b') }`, ''],
  [
    '1.py',
    `def upgrade(tx):\n    tx.run("${SAFE}")\ndef downgrade(tx):\n    tx.run("${BREAKS}")\n`,
    'preserved',
  ],
])('%s: %s', async (name, text, expected) => {
  expect(await verdicts(name, text)).toBe(expected);
});

test('a hole in quotes is a string, and one without may be anything', async () => {
  const kb = ['every A is .k :: string'];
  const write = (value) =>
    verdicts('a.ts', LANGUAGES['app.ts'](`session.run(\`CREATE (:A {k: ${value}})\`)`), kb);
  expect([await write("'${x}'"), await write('${x}')]).toEqual(['preserved', 'violated']);
});

test.each([
  ['{ id: x }', '{ id: x }', 'preserved'],
  ['{ id: x }', '{ id: other() }', 'violated'],
  ['first', 'second', 'violated'],
  ["{ id: 'a' }", "{ id: 'a' }", 'preserved'],
])('two calls share a parameter only if they pass one value: %s, %s', async (first, second, expected) => {
  const body = `session.run('MATCH (a:A {id: $id}) REMOVE a:B', ${first}); session.run('MATCH (a:A {id: $id}) SET a:B', ${second})`;
  expect(await verdicts('a.ts', LANGUAGES['app.ts'](body))).toBe(expected);
});

describe('a pull request', () => {
  const establishing = async (files) => (await gate(files, KB, { base: { kb: ['no none'] } })).verdict;

  test.each([
    ['1.js', `export async function up(tx) { await tx.run('${MENDS}') }`, 'preserved'],
    ['1.js', `export default async (tx) => { await tx.run('${MENDS}') }`, 'preserved'],
    ['1.js', `const fill = (tx) => tx.run('${MENDS}');\nexport const up = (tx) => fill(tx);`, 'preserved'],
    ['1.js', `export async function up(tx) { if (env.FILL) await tx.run('${MENDS}') }`, 'violated'],
    ['1.js', `export async function up(tx) { remember('${MENDS}') }`, 'violated'],
    [
      '1.js',
      `export const up = (tx) => tx.run('${SAFE}');\nexport const down = (tx) => tx.run('${MENDS}');`,
      'violated',
    ],
    [
      '1.js',
      `export const up = (tx) => tx.run('${SAFE}');\nexport const other = (tx) => tx.run('${MENDS}');`,
      'violated',
    ],
    ['migrate-helpers.js', `export const fill = (tx) => tx.run('${MENDS}');`, 'violated'],
    ['1.js', `export function up(tx) { tx.run('${MENDS}'); tx.rollback() }`, 'violated'],
    ['1.js', `export function up(tx) { tx.run('${MENDS}'); backfill(tx) }`, 'unknown'],
    ['1.json', JSON.stringify(['MATCH (a:A) DETACH DELETE (a)']), 'preserved'],
    ['app.js', `export const fill = (tx) => tx.run('${MENDS}');`, 'violated'],
  ])('only what is sure to run establishes a rule: %s %s', async (name, text, expected) => {
    expect(await establishing({ [name]: text })).toBe(expected);
  });

  test("an application's queries are verified when they change, and all of them when the rules do", async () => {
    const app = (query) => ({
      'app.js': `export const old = (tx) => tx.run('CREATE (:C)');\nexport const f = (tx) => tx.run('${query}');`,
    });
    expect(await outline(gate(app(BREAKS), KB, { base: { files: app(SAFE) } }))).toEqual(['f c0 violated']);
    const tightened = gate(app(SAFE), [...KB, 'no C'], { base: { kb: KB, files: app(SAFE) } });
    expect(await outline(tightened)).toContain('old c1 violated');
  });
});

test.each([
  [`tx.run('CREATE INDEX i FOR (a:A) ON (a.k)'); tx.run('${SAFE}')`, 'refused'],
  [
    `s.executeWrite((tx) => tx.run('CREATE INDEX i FOR (a:A) ON (a.k)')); s.executeWrite((tx) => tx.run('${SAFE}'))`,
    undefined,
  ],
  [`session.run('${SAFE}; ${SAFE}')`, 'refused'],
])('%s is %s', async (body, fault) => {
  expect((await gate({ '1.js': `export function up(tx) { ${body} }` })).results[0].fault).toBe(fault);
});

test('without the option, programs are not read', async () => {
  const files = { 'app.js': `session.run('${BREAKS}')` };
  expect(await errorOf(runGate(files, KB))).toContain('pass `--embedded`');
});

test('what is too large or too deep is refused', async () => {
  const run = (text) => errorOf(gate({ 'a.js': `tx.run('${SAFE}');${text}` }));
  expect(await run(' '.repeat(5 * 2 ** 20))).toContain('larger than 4 MiB');
  expect(await run(`x = ${'['.repeat(1100)}${']'.repeat(1100)}`)).toContain('nested more than 1000 deep');
  const doubling = Array.from({ length: 40 }, (_, index) => `const s${index + 1} = s${index} + s${index};`);
  expect(await run(`const s0 = 'a';${doubling.join('')}`)).toContain('too intricate');
});
