import fc from 'fast-check';
import { expect, test } from 'vitest';
import { queryParameterOf } from '../../src/cypher/emit/bindings.js';
import { AS_WRITTEN } from '../../src/cypher/emit/query.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run as runInMemory } from '../../src/graph/run.js';
import { elementIdsOfNames, loadGraph } from '../../src/neo4j/load.js';
import { rowsOf } from '../../src/neo4j/session.js';
import { Preconditions } from '../../src/repair/precondition.js';
import { asAction, asConstraints, graphs, PARAMETERS, steps, terms } from '../support/arbitraries.js';
import { propertyGraphs } from '../support/cypher/arbitraries.js';
import { connected, describeLive, resetTo } from '../support/database.js';
import { forAll } from '../support/property.js';
import { edited, findingsOf, patientsOf, programWith } from './advice.js';
import { CYPHER_SLIPS } from './slips.js';
import { IS_LONG } from '../support/times.js';

const rowsOn = (database, graph, { cypher }, values = {}) =>
  database.rolledBack(async (run) => {
    const names = elementIdsOfNames(graph, await loadGraph(run, graph, AS_WRITTEN));
    const ids = [...names].map(([name, id]) => [queryParameterOf(name, PARAMETERS), id]);
    return rowsOf(run, cypher, { ...Object.fromEntries(ids), ...values });
  });

const breaks = ({ after }, { statement }) => after !== undefined && !new Evaluator(after).holds(statement);

describeLive('on a real server', () => {
  test("an action's precondition has rows exactly where the run breaks the constraint", async () => {
    await resetTo();
    const outcomes = new Set();
    await connected((database) =>
      forAll(8, [steps(), terms().statement(1), graphs()], async (list, statement, graph) => {
        const [goal] = asConstraints([statement]);
        const precondition = new Preconditions(asAction(list)).of(goal);
        if (precondition === undefined) return;
        const expected = breaks(runInMemory(list, graph), goal);
        outcomes.add(expected);
        expect((await rowsOn(database, graph, precondition)).length > 0).toBe(expected);
      }),
    );
    expect(outcomes.size).toBe(2);
  });

  test.each([
    ['MATCH (n {k: $p}) DETACH DELETE n', 'every A is some(r | s)', true],
    ['MATCH (n:B) SET n.k = n.j', 'unique any by .k', true],
    ['MATCH (n) WHERE n.j STARTS WITH "u" REMOVE n.k', 'every A is has(.k)', false],
  ])('the precondition of `%s` misses nothing', async (script, constraint, isExact) => {
    const [{ job }] = patientsOf('m.cypher', script, [constraint]);
    const [subject, after] = [job.program, job.terms.goals];
    const precondition = new Preconditions(subject).of(after[0]);
    expect(precondition.cypher.includes('false alarm')).toBe(!isExact);
    await connected((database) =>
      forAll(4, [propertyGraphs, fc.constantFrom('u', 'v')], async (graph, p) => {
        const expected = breaks(
          runCypher(subject.file, graph, { parameters: new Map([['p', p]]) }),
          after[0],
        );
        const hasRows = (await rowsOn(database, graph, precondition, { p })).length > 0;
        if (isExact || expected) expect(hasRows).toBe(expected);
      }),
    );
  });

  const OPEN = ['every Invoice & Open is some(BILLED_TO)'];
  test.each([
    ['MATCH (a:Account|Guest) DETACH DELETE a', OPEN],
    ['MATCH (a IS Account) DETACH DELETE a', OPEN],
    ['MATCH (a:Account:Old) DETACH DELETE a', OPEN],
    ['MATCH (a:Account)-[:!OWNS]-() DETACH DELETE a', OPEN],
    ['CALL () { MATCH (a:Account&!Guest) WITH a DETACH DELETE a }', OPEN],
    ['MATCH (a:Folder)-[:IN]->+(:Root), (b:Folder {id: $id}) CREATE (a)-[:IN]->(b)', ['acyclic IN']],
  ])('the repair of `%s` does not mix old and new forms of patterns', async (script, kb) => {
    const [patient] = patientsOf('m.cypher', script, kb);
    const [{ repair }] = findingsOf(patient);
    expect(repair.kind).toBe('guard');
    await connected((database) =>
      database.rolledBack((run) => rowsOf(run, `EXPLAIN ${edited(script, repair.edits)}`)),
    );
  });

  const explained = (database, patient, text) =>
    database.rolledBack(async (run) => {
      for (const { kind, span } of programWith(patient, text).file.statements)
        if (kind === 'query') await rowsOf(run, `EXPLAIN ${text.slice(span.start, span.end)}`);
    });

  test('the server takes each form of repair', async () => {
    const slips = CYPHER_SLIPS.filter((_, index) => IS_LONG || index % 6 === 0 || index > 41);
    await connected(async (database) => {
      for (const [, kb, script, post] of slips) {
        const [patient] = patientsOf('m.cypher', script, kb, { post });
        const [{ repair }] = findingsOf(patient);
        if (repair !== undefined) await explained(database, patient, edited(script, repair.edits));
      }
    });
  });

  test('the server takes the repair of any statement that it takes, in whichever way that writes its labels', async () => {
    const node = fc.constantFrom('a:A', 'a:A:D', 'a:A|D', 'a:A&!D', 'a IS A', 'a:!D');
    const rest = fc.constantFrom('', '-[:t|u]->()', '-[:!t]->()', '-[:t*]->()', '-[:t]->+()');
    const other = fc.constantFrom(', (b:B {k: $k})', ' MATCH (b:B|D {k: $k})', ' MATCH (b:B:C {k: $k})');
    const problem = fc.constantFrom(
      ['DETACH DELETE a', 'every B & C is some(r)'],
      ['DETACH DELETE b', 'every A & C is some(r | s)'],
      ['SET a:C', 'every C is some(r, A & B)'],
      ['CREATE (a)-[:r]->(b)', 'acyclic r'],
      ['CREATE (a)-[:r]->(b)', 'edge r: A & C -> B & C'],
      ['MERGE (a)-[:r]->(b)', 'every A & C is atmost(1, r)'],
    );
    let repairs = 0;
    await connected((database) =>
      forAll(40, [node, rest, other, problem], async (first, more, second, [change, rule]) => {
        const [script, kb] = [`MATCH (${first})${more}${second} ${change}`, [rule]];
        if (!(await database.rolledBack((run) => rowsOf(run, `EXPLAIN ${script}`)).catch(() => undefined)))
          return;
        const [patient] = patientsOf('m.cypher', script, kb, { seconds: 2 });
        for (const repair of new Set(findingsOf(patient).flatMap((finding) => finding.repair ?? []))) {
          repairs++;
          await explained(database, patient, edited(script, repair.edits));
        }
      }),
    );
    expect(repairs).toBeGreaterThan(5);
  });
});
