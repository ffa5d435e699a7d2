/** MATCH, UNWIND and LOAD CSV, which extend each row in every way that fits. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import { EDGE, FIRST, NODE, POSITION } from '../../logic/facts/values.js';
import type { Clause, ClauseOf, Pattern } from '../parse/ast.js';
import { descendants, elementsOf, present } from '../parse/children.js';
import { conjunctsOf } from '../parse/walk.js';
import { all, exactly, isExact } from './bounds.js';
import { CSV_ROW, everyItem } from './collections.js';
import { seenByOptional } from './early-tests.js';
import { hasEdgeType, ON_PATH } from './graph.js';
import { keyFor } from './meaning.js';
import { type Frame, isMissing, type Operand, type Traits } from './operand.js';
import { declaredBy, layOut, matches, occurrenceIn, type PatternLayout, typesOf } from './patterns.js';
import type { Reader } from './reader.js';
import { eachItem } from './selections.js';
import { padded, type Stage, unknownColumn } from './stage.js';
import type { Names, Table } from './writes.js';

/** The planner takes neighbouring MATCH clauses as one, so it may look for those before this one anew for each of its rows. */
export function match(stage: Stage, frame: Frame, clause: ClauseOf<'match'>, followsMatch: boolean): Frame {
  const { builder } = stage;
  const outer = frame.table;
  const seen = clause.optional ? seenByOptional(frame, clause) : frame;
  const layout = layOut(stage.reader(seen), clause.patterns, clause.where, !clause.optional);
  const readerFor = (keys: Table['keys']): Reader =>
    stage.reader({ ...seen, table: { keys: [...outer.keys, ...keys], holds: outer.holds } });
  const nth = !layout.isKeyed || mayRevisit(readerFor([]), layout, clause) ? [occurrenceIn(clause)] : [];
  const reader = readerFor([...layout.variables, ...nth]);
  const steady = (followsMatch ? outer.steady : undefined) ?? f.TRUE;
  const own = matches(reader, layout, clause.where);
  const bounds = all([exactly(outer.holds), { must: steady, may: f.TRUE }, own]);
  const numbered =
    nth.length === 0 ? bounds : { ...bounds, must: f.and([bounds.must, f.same(nth[0], FIRST)]) };
  const table = builder.table(clause, 'matched', reader.situation.table.keys, numbered);
  const declared = [...declaredBy(layout), ...pathsOf(reader, layout, table, clause, 'matched')].filter(
    ([name]) => !frame.scope.has(name),
  );
  if (!clause.optional)
    return {
      ...frame,
      table: { ...table, steady: isExact(own) ? steady : f.and([steady, own.must]) },
      scope: new Map([...frame.scope, ...declared]),
    };

  // From a deleted node, the server gives not even a row of nulls.
  const bound = [...layout.operands.values()].filter(
    ({ value }) => !layout.variables.includes(value as f.Variable),
  );
  const mayVanish = f.or([f.not(steady), ...bound.map((each) => stage.reader(frame).mayBeDeleted(each))]);
  const optional = padded(stage, clause, outer, table, { mayVanish });
  const columns = declared.map(([name, value]) => [name, optional.column(value)] as const);
  return { ...frame, table: { ...optional.table, steady }, scope: new Map([...frame.scope, ...columns]) };
}

/** A scan of an index meets an entity again if its value rises meanwhile. A search for one value does not. */
function mayRevisit(
  reader: Reader,
  { operands, variables }: PatternLayout,
  { where, patterns }: ClauseOf<'match'>,
): boolean {
  const conditions = [where, ...patterns.flatMap(elementsOf).map((element) => element.where)].flatMap(
    conjunctsOf,
  );
  const ranges = conditions.filter(
    (each) =>
      !(each.kind === 'unary' && each.operator === 'isNull') &&
      !(each.kind === 'binary' && each.operator === '='),
  );
  const found = new Map(
    [...operands].flatMap(([{ variable }, given]) =>
      variables.includes(given.value as f.Variable) ? [[variable, given] as const] : [],
    ),
  );
  return ranges.some((condition) =>
    [...descendants(condition)].some((part) => {
      const entity =
        part.kind === 'property' && part.target.kind === 'variable' ? found.get(part.target.name) : undefined;
      return part.kind === 'property' && entity !== undefined && reader.isRewritten(entity, part.key);
    }),
  );
}

/** The variables of the patterns that are paths or lists. */
export function pathsOf(
  reader: Reader,
  layout: PatternLayout,
  table: Table,
  clause: Clause,
  stage: 'matched' | 'out',
): [string, Operand][] {
  return [...layout.others].map(([name, traits]) => {
    const pattern = layout.patterns.find(({ variable }) => variable === name);
    const describe = (own: Value): Formula[] =>
      pattern ? pathFacts(reader, layout, pattern, own) : listFacts(traits, own);
    return [name, unknownColumn(table, clause, stage, name, { ...traits, isNeverNull: true }, describe)];
  });
}

const isOfTypes = (edge: Value, types: Names): Formula =>
  f.and([EDGE.of([edge]), types === undefined ? f.TRUE : f.or(types.map((type) => hasEdgeType(edge, type)))]);

function listFacts({ item }: Traits, own: Value): Formula[] {
  if (item === undefined) return [];
  return [
    everyItem(own, (each) =>
      item.types?.[0] === 'NODE' ? NODE.of([each]) : isOfTypes(each, item.edgeTypes),
    ),
  ];
}

function pathFacts(reader: Reader, { operands }: PatternLayout, pattern: Pattern, own: Value): Formula[] {
  if (pattern.opaque === true) return [];
  const parts = present(...elementsOf(pattern).map((element) => operands.get(element)?.value));
  const repeated = pattern.relationships.filter((element) => !operands.has(element));
  const [node, edge] = [f.variable('x', NODE), f.variable('e', EDGE)];
  const isOneOf = (each: Value): Formula => f.or(parts.map((part) => f.same(each, part)));
  const isRepeated = f.or(repeated.map(({ labels }) => isOfTypes(edge, typesOf(reader, labels))));
  return [
    ...parts.map((part) => ON_PATH.of([own, part])),
    repeated.length > 0 ? f.TRUE : f.forAll([node], f.implies(ON_PATH.of([own, node]), isOneOf(node))),
    f.forAll([edge], f.implies(ON_PATH.of([own, edge]), f.or([isOneOf(edge), isRepeated]))),
  ];
}

/** The rows for the items of the list of an UNWIND or a FOREACH. A list of one item needs no key. */
export function eachOf(stage: Stage, frame: Frame, clause: ClauseOf<'unwind' | 'foreach'>): Frame {
  const list = stage.reader(frame).value(clause.list);
  const { keys, holds } = frame.table;
  const withItem = (table: Table, item: Operand): Frame => ({
    ...frame,
    table,
    scope: new Map(frame.scope).set(clause.variable, item),
  });
  if (list.items?.length === 1) return withItem(frame.table, list.items[0]);
  const rows = clause.kind === 'unwind' ? 'out' : 'items';
  if (list.types !== undefined && !list.types.includes('LIST')) {
    const table =
      list.isNeverNull === true
        ? frame.table
        : stage.builder.table(clause, rows, keys, exactly(f.and([holds, f.not(isMissing(list))])));
    return withItem(table, { ...list, isNeverNull: true });
  }
  const { variables, bounds, item } = eachItem(list, keyFor(clause, `${clause.variable}At`, POSITION));
  return withItem(
    stage.builder.table(clause, rows, [...keys, ...variables], all([exactly(holds), bounds])),
    item,
  );
}

export function loadCsv(stage: Stage, frame: Frame, clause: ClauseOf<'loadCsv'>): Frame {
  const { builder } = stage;
  stage.reader(frame).risk(f.TRUE);
  builder.history.loadsCsv = true;
  const keys = [...frame.table.keys, keyFor(clause, 'line', POSITION)];
  const table = builder.table(clause, 'out', keys, { must: f.FALSE, may: frame.table.holds });
  const traits: Traits = { types: [clause.withHeaders ? 'MAP' : 'LIST'], isNeverNull: true, isPlain: true };
  const line = unknownColumn(table, clause, 'out', clause.variable, traits, (own) => [CSV_ROW.of([own])]);
  builder.csvFiles.push({ clause, rows: table.holds, line: line.value });
  return { ...frame, table, scope: new Map(frame.scope).set(clause.variable, line) };
}
