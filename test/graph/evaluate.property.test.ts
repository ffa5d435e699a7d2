// The evaluator works on sets, for speed. This holds it to the definitions, read one pair at a time.
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { readGraph } from '../../src/graph/read.js';
import { writeGraph } from '../../src/graph/write.js';
import { graphs, terms } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';
import { definitions } from './definitions.js';

test('statements mean what their definitions say', () =>
  forAll(4000, [terms().statement(3), graphs({ maxNodes: 5 })], (statement, graph) => {
    expect(new Evaluator(graph).holds(statement)).toBe(definitions(graph).holds(statement));
  }));

test('so do those about single edges', () =>
  forAll(1500, [terms({ details: true }).statement(1), graphs({ details: true })], (statement, graph) => {
    expect(new Evaluator(graph).holds(statement)).toBe(definitions(graph).holds(statement));
  }));

test('paths reach what their definitions say', () =>
  forAll(2000, [terms().role(5), graphs({ maxNodes: 5 })], (role, graph) => {
    const [now, { joins }] = [new Evaluator(graph), definitions(graph)];
    for (const x of graph.nodes) {
      expect([...now.successors(role, x)].sort()).toEqual([...graph.nodes].filter((y) => joins(role, x, y)));
    }
  }));

test('a graph that is written and read is the same graph', () =>
  forAll(500, [graphs()], (graph) => {
    const read = readGraph({ name: 'g.json', text: JSON.stringify(writeGraph(graph)) });
    expect([read.labels, read.edges, read.properties]).toEqual([graph.labels, graph.edges, graph.properties]);
  }));
