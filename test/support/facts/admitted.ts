// Where the interpreter cannot vouch for a run of the server, the facts are asked directly: they must not rule it out.
import { HAS_ITEM, ITEM, positionAt } from '../../../src/cypher/translate/collections.js';
import { EDGE_TYPE, END, START } from '../../../src/cypher/translate/graph.js';
import { isCovered, translate } from '../../../src/cypher/translate/translate.js';
import * as f from '../../../src/logic/facts/formula.js';
import { EDGE, hasType, NODE, POSITION } from '../../../src/logic/facts/values.js';
import { Budget } from '../../../src/solver/budget.js';
import { FactQuestions } from '../../../src/verify/cypher/by-facts.js';
import { Premises } from '../../../src/verify/premises.js';
import { ACCENTED, WORDS } from '../cypher/words.js';
import { SETTING } from './link.js';

const WORK = 1_500_000;
const MOST_ELEMENTS = 24;
const LABELS = [...WORDS.labels, ...ACCENTED];

/** No constant stands for a UUID that a run draws. */
const isUuid = (datum) => typeof datum === 'string' && /^\w{8}-\w{4}-/.test(datum);

function isValue(history, value, datum) {
  if (Array.isArray(datum)) {
    const at = f.variable('i', POSITION);
    const places = datum.map((_, index) => positionAt(index));
    return f.and([
      hasType(value, 'LIST'),
      f.forAll([at], f.implies(HAS_ITEM.of([value, at]), f.or(places.map((place) => f.same(at, place))))),
      ...places.flatMap((place, index) => [
        HAS_ITEM.of([value, place]),
        isValue(history, ITEM.of([value, place]), datum[index]),
      ]),
    ]);
  }
  if (datum instanceof Map)
    return f.and([hasType(value, 'MAP'), hasEntries(history, 0, undefined, value, datum)]);
  const isConstant = datum === null || (typeof datum !== 'object' && !isUuid(datum));
  return isConstant ? f.same(value, f.constant(datum)) : f.isPresent(value);
}

const hasEntries = (history, count, kind, value, entries) =>
  f.and(
    WORDS.keys.map((key) =>
      isValue(history, history.propertyOf(count, kind, value, key), entries.get(key) ?? null),
    ),
  );

/** That the graph after `count` writes is this one. */
function isGraph(history, count, { nodes, edges }) {
  const named = (items, name) => items.map((_, index) => new f.Mapping(`${name}${index}`, []).of());
  const [nodeAt, edgeAt] = [named(nodes, 'node'), named(edges, 'edge')];
  const areAll = (values, range, kind) => {
    const each = f.variable('x', range);
    const isListed = f.or(values.map((value) => f.same(each, value)));
    return [
      f.forAll([each], f.implies(history.isAlive(count, kind, each), isListed)),
      ...values.flatMap((value, index) => [
        range.of([value]),
        history.isAlive(count, kind, value),
        ...values.slice(0, index).map((other) => f.not(f.same(value, other))),
      ]),
    ];
  };
  return [
    ...areAll(nodeAt, NODE, 'node'),
    ...areAll(edgeAt, EDGE, 'edge'),
    ...nodes.flatMap(({ labels, properties }, index) => [
      hasEntries(history, count, 'node', nodeAt[index], properties),
      ...LABELS.map((label) => {
        const has = history.hasLabel(count, nodeAt[index], label);
        return labels.includes(label) ? has : f.not(has);
      }),
    ]),
    ...edges.flatMap(({ from, to, type, properties }, index) => [
      f.same(START.of([edgeAt[index]]), nodeAt[from]),
      f.same(END.of([edgeAt[index]]), nodeAt[to]),
      f.same(EDGE_TYPE.of([edgeAt[index]]), f.constant(type)),
      hasEntries(history, count, 'edge', edgeAt[index], properties),
    ]),
  ];
}

const isStart = ({ history, parameters }, values, graph) => [
  ...isGraph(history, 0, graph),
  ...[...parameters].map(([name, symbol]) => isValue(history, symbol.of(), values.get(name) ?? null)),
];

function isImpossible(translation, formulas, assumptions = Infinity) {
  const questions = new FactQuestions(translation, new Premises([]), new Budget());
  return questions.attempt(formulas, assumptions).advance(WORK).kind === 'impossible';
}

/**
 * Whether a short search proves that the file cannot lead from the parts of one graph to those of the other.
 * Undefined if no verdict would rest on the facts of this file, or the graph is too large to ask.
 */
export function factsRuleOut(file, parameters, before, after) {
  const translation = translate(file, SETTING);
  if (!isCovered(translation) || after.nodes.length + after.edges.length > MOST_ELEMENTS) return undefined;
  const { history } = translation;
  const formulas = [
    ...isStart(translation, parameters, before),
    ...isGraph(history, history.writes.length, after),
  ];
  return isImpossible(translation, formulas);
}

/** The same for a run that fails: whether no statement can come to one of its risks. */
export function factsRuleOutError(file, parameters, before) {
  const translation = translate(file, SETTING);
  if (!isCovered(translation) || before.nodes.length + before.edges.length > MOST_ELEMENTS) return undefined;
  const starts = [...translation.starts.values()];
  return starts.every(({ risks, assumptions }, at) => {
    const fails = f.or(translation.risks.slice(risks, starts.at(at + 1)?.risks));
    return isImpossible(translation, [...isStart(translation, parameters, before), fails], assumptions);
  });
}
