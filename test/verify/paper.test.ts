// Calvanese, Ortiz and Šimkus: Verification of Evolving Graph-structured Data under Expressive Path Constraints.
import { expect, test } from 'vitest';
import { apply, check, implies, read, regress, verdictsOf, verify } from '../support/library.js';

const university = read('constraints/uni.kb');
const instance = JSON.parse(read('fixtures/uni.json'));
const removeCourse = read('actions/migrate.act');
const removeLogics = removeCourse.replace('($x)', '()').replaceAll('$x', '`DLs:CS451`');
const pairs = (graph, wanted) =>
  graph.edges.filter(({ type }) => type === wanted).map(({ from, to }) => `${from} ${to}`);

test('Example 3: the instance satisfies the constraints', async () => {
  expect(await verdictsOf(check(university, instance))).toEqual(Array(5).fill('holds'));
});

// The paper has the inverse of `requires` in R1, which does not say what its text says.
const offered = '[Dept] / ^partOf* / offers';
const required = `${offered} / requires / ^partOf*`;

test('Example 9: the path constraint, pointed, global and with a prefix', async () => {
  const rules = ['from {CS_Dept}', '', 'from some(^hasDepartment, {School})'].map(
    (from) => `path ${required} within ${offered} ${from}`,
  );
  const withSchool = (graph) => ({
    nodes: [...graph.nodes, { id: 'School' }],
    edges: [...graph.edges, { from: 'School', type: 'hasDepartment', to: 'CS_Dept' }],
    names: { ...graph.names, School: 'School' },
  });
  // The text is about courses. Read to the letter, R1 also reaches the module, which nobody offers.
  const ofCourses = rules.map((rule) => rule.replace(' within', ' / [Course] within'));
  expect(await verdictsOf(check(ofCourses, withSchool(instance)))).toEqual(['holds', 'holds', 'holds']);
  expect(await verdictsOf(check(rules, withSchool(instance)))).toEqual(['violated', 'violated', 'violated']);

  const withdrawn = {
    ...instance,
    edges: instance.edges.filter(({ type, to }) => type !== 'offers' || to !== 'DLs:CS451'),
  };
  expect(await verdictsOf(check(ofCourses, withSchool(withdrawn)))).toEqual([
    'violated',
    'violated',
    'violated',
  ]);
  expect(await verdictsOf(implies([ofCourses[1]], ofCourses))).toEqual(['implied', 'implied', 'implied']);
  expect(await verdictsOf(implies([ofCourses[0]], ofCourses))).toEqual(['implied', 'refuted', 'refuted']);
});

test('Example 20: the action and its ground instance give the same graph', async () => {
  const { graph } = await apply(removeCourse, instance, { params: { x: 'DLs:CS451' } });
  expect((await apply(removeLogics, instance)).graph).toEqual(graph);
  expect(graph.nodes.filter(({ labels }) => labels.includes('Course')).map(({ id }) => id)).toEqual([
    'DataStruct:CS202',
    'FoundDBs:CS327',
  ]);
  expect(pairs(graph, 'requires')).toEqual([
    'BSc_CSci DataStruct:CS202',
    'MSc_CompLogic FoundDBs:CS327',
    'MSc_CompLogic mod_KR',
  ]);
  expect(pairs(graph, 'offers')).toEqual(pairs(instance, 'offers').slice(0, 5));
  expect(pairs(graph, 'partOf')).toEqual([]);
});

test('Example 22: the action breaks the fourth constraint, and the instance shows it', async () => {
  const fourth = (passed, failed) => [passed, passed, passed, failed, passed];
  expect(await verdictsOf(verify(removeLogics, university))).toEqual(fourth('preserved', 'violated'));
  const { results } = await check(university, (await apply(removeLogics, instance)).graph);
  expect(results.map(({ failingNodes }) => failingNodes)).toEqual(fourth(undefined, ['mod_KR']));
  expect(await verdictsOf(check((await regress(removeLogics, university)).kb, instance))).toEqual(
    fourth('holds', 'violated'),
  );
  expect((await verify(read('actions/migrate-repaired.act'), university)).verdict).toBe('preserved');
});
