import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { rowsOf } from '../../src/neo4j/session.js';
import { CLI, command, folderWith } from '../support/command.js';
import {
  connected,
  contents,
  cypher,
  describeLive,
  liveCommand,
  resetTo,
  SERVER,
} from '../support/database.js';
import { check, read, repeat, valid, verdictsOf } from '../support/library.js';
import { IS_LONG } from '../support/times.js';

const FILES = {
  'k.kb': `constraint rooted: every Folder is some(IN*, {root})
           constraint no_cycles: acyclic IN
           constraint names: unique Folder by .name`,
  'move.act':
    'action Move($f, $to) { require $to is Folder; edge IN -= [{$f}] / IN; edge IN += {$f -> $to} }',
  'keep.act': 'label Seen += Folder',
};
const TREE = `CREATE (home:Folder {name: 'home'})<-[:IN]-(a:Folder {name: 'a', secret: 'x'})<-[:IN]-(b:Folder {name: 'b'}),
                     (home)<-[:IN]-(c:Folder {name: 'c'}), (:File {name: 'f'})`;
const ROOT = '--bind root=Folder.name=home';
const moving = (from, to) =>
  `${ROOT} --bind f=Folder.name=${from} --bind $to=${to === 'f' ? 'File' : 'Folder'}.name="${to}"`;
const withoutIds = (text) => text.replace(/\d+:[\da-f-]{36}:\d+/g, 'ID');

function inFolder(files = FILES) {
  const cwd = folderWith(files);
  const run = (args, options) => liveCommand(args, { cwd, ...options });
  return { cwd, run, json: (args) => valid(JSON.parse(run(`${args} --format json`).stdout)) };
}

describeLive('check, preflight and --cross-check', () => {
  beforeEach(() => resetTo(TREE));

  test('check lists the offending nodes, over bolt and with routing', async () => {
    const { run, json } = inFolder();
    expect(
      run(`check --kb k.kb ${ROOT}`, { env: { NEO4J_URI: SERVER.NEO4J_URI.replace('bolt', 'neo4j') } })
        .status,
    ).toBe(0);
    await cypher(
      "MATCH (f {name: 'a'})-[r:IN]->() DELETE r",
      "UNWIND range(1, 150) AS i CREATE (:Folder {name: 'lost' + i})",
    );
    const { status, stdout } = run(`check --kb k.kb ${ROOT}`);
    expect([status, withoutIds(stdout)]).toEqual([
      1,
      expect.stringContaining('  fails at 152 nodes:\n    (ID:Folder {name: '),
    ]);
    expect(stdout).not.toContain('secret');
    const [{ failingCount, failingNodes }] = json(`check --kb k.kb ${ROOT}`).results;
    expect([failingCount, failingNodes.length]).toEqual([152, 100]);
  });

  test('preflight answers for this database, and writes nothing', async () => {
    const { run, json } = inFolder();
    const before = await contents();
    expect(run(`preflight move.act --kb k.kb ${moving('a', 'c')}`).status).toBe(0);
    const unsafe = run(`preflight move.act --kb k.kb ${moving('a', 'b')}`);
    expect([unsafe.status, unsafe.stdout]).toEqual([
      1,
      expect.stringContaining('Move would break rooted on this database'),
    ]);
    const { results } = json(`preflight move.act --kb k.kb ${moving('a', 'b')}`);
    expect(
      results.map(({ failingDetails }) => failingDetails?.map(({ properties }) => properties.name).sort()),
    ).toEqual([['a', 'b'], ['a', 'b'], undefined]);
    expect(run(`preflight move.act --kb k.kb ${moving('a', 'f')}`)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('would abort'),
    });
    expect(await contents()).toEqual(before);
  });

  test('what cannot be compiled is unknown, and the rest is answered', async () => {
    const { json } = inFolder({ ...FILES, 'long.act': repeat(60, (i) => `edge IN += IN / [L${i}] / IN`) });
    const report = json(`preflight long.act --kb k.kb ${ROOT}`);
    expect([await verdictsOf(report), report.reason]).toEqual([
      ['unknown', 'unknown', 'holds'],
      expect.stringContaining('cannot be compiled'),
    ]);
  });

  test('--cross-check flags a database that the proof does not apply to', async () => {
    const { run, json } = inFolder();
    expect(run(`keep.act --kb k.kb --cross-check ${ROOT}`).status).toBe(0);
    expect(json(`move.act --kb k.kb --cross-check ${ROOT}`).crossCheck.preflight).toMatchObject({
      verdict: 'unknown',
      results: [],
    });
    await cypher("CREATE (:Folder {name: 'a'})");
    const { status, stdout } = run(`keep.act --kb k.kb --cross-check ${ROOT}`);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(
        /^3 preserved[^]*the database does not satisfy the constraints[^]*fails on this database already/,
      ),
    ]);
  });

  test.each([
    ['', '`root` is not bound'],
    ['--bind root=Folder.name=nowhere', "no `Folder` node has `name` = 'nowhere'"],
    ['--bind root=Folder.twin=true', 'more than one `Folder` node'],
    [`${ROOT} --bind rot=Folder.name=a`, 'there is no name or parameter `rot`'],
    ['--bind root=home', 'expected `--bind NAME=Label.key=VALUE`'],
  ])('the binding `%s` is an input error', async (bind, message) => {
    await cypher('MATCH (f:Folder) SET f.twin = true');
    expect(inFolder().run(`check --kb k.kb ${bind}`.trim())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test('a label is found however its accents are encoded, and a near miss gets a warning', async () => {
    await cypher('CREATE (:`Cafe\u0301`)');
    const { results, warnings } = inFolder({ 'k.kb': 'constraint a: no Café constraint b: no Foldre' }).json(
      'check --kb k.kb',
    );
    expect([results[0].verdict, warnings[0].message]).toEqual([
      'violated',
      expect.stringContaining('very like `Folder`'),
    ]);
  });

  test('a path may use an edge twice, and 2^40 paths are not enumerated', async () => {
    await resetTo(
      `UNWIND range(0, 40) AS i CREATE (:Rung {i: i}), (:Rung {i: i})`,
      'MATCH (a:Rung), (b:Rung {i: a.i + 1}) CREATE (a)-[:r]->(b)',
    );
    const paths = ['r*', '(r | ^r)*', '([Rung] / r / [has(.i)])*', '(r / r?)*', '(r \\ s)*'];
    const kb = [
      'every some(r) is loop(r / ^r)',
      'acyclic r',
      'path r / r+ within r*',
      ...paths.flatMap((path) => [
        `every Rung is some(${path}, .i = 40)`,
        `every .i = 0 is atleast(81, ${path})`,
      ]),
    ].map((statement, index) => `constraint c${index}: ${statement}`);
    expect(await verdictsOf(inFolder({ 'k.kb': kb.join('\n') }).json('check --kb k.kb'))).toEqual(
      Array(13).fill('holds'),
    );
  });

  test('closures from many starts, through forests and through joins, agree with the evaluator', async () => {
    await resetTo(
      'UNWIND range(0, 199) AS i CREATE (n:N {i: i}) FOREACH (_ IN CASE WHEN i % 7 = 0 THEN [1] ELSE [] END | SET n:Top)',
      'MATCH (a:N), (b:N) WHERE b.i = a.i / 2 AND a.i % 11 > 0 CREATE (a)-[:tree]->(b)',
      'MATCH (a:N), (b:N) WHERE b.i IN [(a.i * 7 + 3) % 200, (a.i * a.i) % 200] AND a.i % 3 > 0 CREATE (a)-[:web]->(b)',
    );
    const paths = ['tree', '^tree', 'web', '^web', '([.i > 20] / tree / [.i < 90])', '(web | ^web)'];
    const kb = paths
      .flatMap((path) => [`no some(${path}*, Top)`, `acyclic ${path}`])
      .map((statement, index) => `constraint c${index}: ${statement}`)
      .join('\n');
    const { run, json } = inFolder({ 'k.kb': kb });
    const expected = await check(kb, run('pull --sample 1000').stdout);
    expect(json('check --kb k.kb').results.map(({ failingCount }) => failingCount)).toEqual(
      expected.results.map(({ failingNodes }) => failingNodes?.length),
    );
  });

  test('a query past the time limit is unknown', async () => {
    await cypher('UNWIND range(1, 20000) AS i CREATE (:N {k: i})');
    const { status, stdout } = inFolder({
      'k.kb': 'constraint slow: every N is atmost(1, same(.k) / same(.k))',
    }).run('check --kb k.kb --timeout 3');
    expect([status, stdout]).toEqual([3, expect.stringContaining('the time limit of 3 s was reached')]);
  });

  test('a terminal gets a progress line', () => {
    const line = `"${process.execPath}" "${CLI}" check --kb k.kb ${ROOT}`;
    const terminal = spawnSync(
      'python3',
      ['-c', 'import pty, sys; pty.spawn(["sh", "-c", sys.argv[1]])', line],
      { cwd: folderWith(FILES), env: { ...process.env, ...SERVER }, encoding: 'utf8' },
    );
    expect(terminal.stdout).toContain('\r\x1b[Kchecking no_cycles (2 of 3)');
  });
});

describeLive('compile', () => {
  test('what it prints runs with the keys as parameters, and changes nothing if it aborts', async () => {
    await resetTo(TREE);
    const { stdout } = command('compile move.act --bind f=Folder.name --bind to=Folder.name', {
      cwd: folderWith(FILES),
    });
    const deploy = (f, to) =>
      connected((database) => database.committed((run) => rowsOf(run, stdout, { f, to })));
    const parentOfB = () => cypher("MATCH ({name: 'b'})-[:IN]->(p) RETURN p.name AS name");
    await expect(deploy('b', 'nowhere')).rejects.toThrow('$to must match exactly one node');
    expect(await parentOfB()).toEqual([{ name: 'a' }]);
    await deploy('b', 'c');
    expect(await parentOfB()).toEqual([{ name: 'c' }]);
  });

  test('strings, comments and parameter names stay text', async () => {
    await resetTo('CREATE (:A {`k\\u005Cu0060`: 1})');
    const text = '\'"` \\u0027 \\ \n */ ; MATCH (n) DETACH DELETE n //';
    const script = `set .v = ${JSON.stringify(text)} /* \\u000A MATCH (m) DETACH DELETE m\n */ on {$\`p\`\`\\u0060\`}`;
    const cwd = folderWith({ 's.act': script });
    const { cypher: statement, parameters } = JSON.parse(
      command(['compile', 's.act', '--format', 'json', '--bind', '`p``\\u0060`=A.`k\\u0060`'], { cwd })
        .stdout,
    );
    await connected((database) =>
      database.committed((run) => rowsOf(run, statement, { [parameters[0]]: 1n })),
    );
    expect(await cypher('MATCH (n) RETURN n.v AS v')).toEqual([{ v: text }]);
  });
});

describeLive('pull', () => {
  const SHOP = [
    'CREATE CONSTRAINT `email key` FOR (c:Customer) REQUIRE c.email IS UNIQUE',
    'CREATE CONSTRAINT receipt FOR ()-[p:PLACED]-() REQUIRE p.receipt IS UNIQUE',
    'CREATE CONSTRAINT migrations FOR (m:__Neo4jMigration) REQUIRE m.version IS UNIQUE',
    `UNWIND range(1, 3) AS i CREATE (c:Customer:Person {email: 'c' + i})
     FOREACH (j IN range(1, i) | CREATE (c)-[:PLACED {on: date('2024-01-31')}]->(:Order {state: ['open', 'paid'][j % 2], total: j * 1.5, tags: ['a']}))`,
    "CREATE (:Person:`odd\\u005Cu0060 label`)-[:KNOWS]->(:Person), (:__Neo4jMigration {version: '1'})-[:MIGRATED_TO]->(:__Neo4jMigration {version: '2'})",
  ];

  test('the declared and the observed constraints hold in the database', async () => {
    await resetTo(...SHOP);
    const { cwd, run } = inFolder();
    expect(run('pull').stdout).toMatchSnapshot();
    expect(run('pull --infer --output app.kb')).toMatchObject({ status: 0, stdout: '' });
    expect(read(join(cwd, 'app.kb'))).toMatchSnapshot();
    expect(run('check --kb app.kb').status).toBe(0);
    expect(run('pull --sample 100 --output all.json').status).toBe(0);
    expect(run('check --kb app.kb --graph all.json').status).toBe(0);
    expect(read(join(cwd, 'all.json'))).not.toContain('Migration');
    const { nodes, edges } = JSON.parse(run('pull --sample 6').stdout);
    expect([nodes.length, edges.length > 0]).toEqual([6, true]);
  });

  test('a sample keeps every kind of value', async () => {
    await resetTo(`CREATE (n {big: 9007199254740993, whole: 2.0, nan: NaN, list: [1, 2], day: date('2024-02-29'), clock: localtime('12:00'),
      zoned: datetime('2024-01-31T12:00:00.5[Europe/Berlin]'), offset: time('01:02+03:00'), local: localdatetime('-0044-03-15T12:00'),
      span: duration('P1Y2DT-3.5S'), place: point({x: 1, y: 2.5})})-[:r {w: 1}]->(n), (n)-[:r {w: 2}]->(n)`);
    await connected((database) =>
      database.committed((run) => rowsOf(run, 'MATCH (n) SET n.raw = $raw', { raw: new Int8Array([1, -1]) })),
    );
    const { stdout } = liveCommand('pull --sample 5');
    expect(JSON.parse(stdout).nodes).toMatchSnapshot();
    expect(
      JSON.parse(stdout)
        .edges.map(({ properties }) => properties.w)
        .sort(),
    ).toEqual([1, 2]);
    expect((await check(['exists .whole :: float & .big = 9007199254740993'], stdout)).verdict).toBe('holds');
  });
});

describeLive('replay', () => {
  const all = ['zoi', 'ext'].flatMap((group) =>
    readdirSync(`fixtures/cases/${group}`).map((name) => `fixtures/cases/${group}/${name}`),
  );
  // The server takes seconds to plan the queries of one case, so only the long run has them all.
  const folders = all.filter((_, index) => IS_LONG || index % 3 === 0);

  test.each(folders)('reproduces every counterexample of %s, among other data', async (folder) => {
    if (folder === folders[0]) {
      await resetTo(
        'CREATE CONSTRAINT FOR (c:Customer) REQUIRE c.email IS UNIQUE',
        "CREATE (:Customer:Flag:Folder:Order {email: 'a'})-[:IN]->(:Count)",
      );
    }
    const before = await contents();
    const files = [
      `${folder}/script.act`,
      '--kb',
      `${folder}/pre.kb`,
      ...(existsSync(`${folder}/post.kb`) ? ['--post', `${folder}/post.kb`] : []),
    ];
    const report = join(folderWith(), 'report.json');
    writeFileSync(report, command([...files, '--format', 'json']).stdout);
    const { status, stdout } = liveCommand(['replay', report, ...files, '--format', 'json']);
    const violations = Object.values(JSON.parse(read(`${folder}/violated.json`))).flatMap(Object.keys);
    expect([status, await verdictsOf(valid(JSON.parse(stdout), 'replay'))]).toEqual([
      0,
      violations.map(() => 'reproduced'),
    ]);
    expect(await contents()).toEqual(before);
  });

  function withReport(files) {
    const folder = inFolder({ ...FILES, ...files });
    writeFileSync(join(folder.cwd, 'report.json'), folder.run('move.act --kb k.kb --format json').stdout);
    return folder;
  }

  test('says why a counterexample is not reproduced', () => {
    const { run } = withReport({
      'guarded.act': 'action Move($f, $to) { require exists none }',
      'harmless.act': 'action Move($f, $to) { }',
      'stricter.kb': 'import "k.kb" constraint empty: no Folder',
    });
    const reasonFor = (args) => run(`replay report.json ${args} --constraint rooted`);
    expect(reasonFor('guarded.act --kb k.kb')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('the run aborts'),
    });
    expect(reasonFor('harmless.act --kb k.kb')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('holds after the run'),
    });
    expect(reasonFor('move.act --kb stricter.kb')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('does not satisfy `empty`'),
    });
    expect(reasonFor('keep.act --kb k.kb')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no action `Move`'),
    });
  });

  test('--keep leaves one graph in an empty database, and refuses any other', async () => {
    await resetTo();
    const { cwd, run } = withReport();
    expect(run('replay report.json move.act --kb k.kb --keep').status).toBe(0);
    const kept = await contents();
    const { before } = JSON.parse(read(join(cwd, 'report.json'))).results[0].counterexample;
    expect(kept.map(({ labels }) => labels).sort()).toEqual(before.nodes.map(({ labels }) => labels).sort());
    expect(run('replay report.json move.act --kb k.kb --keep')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('needs an empty database'),
    });
    expect(await contents()).toEqual(kept);
  });
});
