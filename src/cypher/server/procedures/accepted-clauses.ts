/** The clauses that the server is sure to compile, once their variables are known to be declared. */
import type {
  Clause,
  ClauseOf,
  Element,
  Expression,
  Pattern,
  Projection,
  Query,
  Update,
  Word,
} from '../../parse/ast.js';
import {
  aggregatesIn,
  childExpressions,
  computedLabels,
  descendants,
  elementsOf,
  isAggregate,
  present,
  variablesOf,
} from '../../parse/children.js';
import { listedWords } from '../../parse/labels.js';
import { hasAggregate, syntaxIn } from '../../parse/walk.js';
import { checkCondition, expect, isWrittenOut, typeOf, type TypingPlace } from './accepted-expressions.js';
import type { Behaviour } from './behaviour.js';
import {
  ANY,
  canBe,
  common,
  ENTITIES,
  fits,
  insist,
  itemsOf,
  listOf,
  MAPS,
  only,
  type Type,
  type TypeScope,
  UNSURE,
} from './static-types.js';
import { type Call, isNull, type Procedure, typesFor } from './syntax.js';

/** What the catalog knows of a call. `procedure` is missing if it does not have the signature. */
export type Describe = (call: Call) => { behaviour: Behaviour; procedure?: Procedure };

export interface TypingSetting {
  readonly describe: Describe;
  /** Whether a test for a pattern may have been written without `EXISTS { … }`, which the tree does not show. */
  readonly hasBarePatterns: boolean;
  /** The variables that a subquery was given, which no WITH drops or declares again. */
  readonly lasting: TypeScope;
}

const NONE: TypeScope = new Map();
const FIELD_TYPES: Partial<Record<string, Type>> = {
  node: only('NODE'),
  rel: only('RELATIONSHIP'),
  value: only('MAP'),
  error: only('STRING'),
  oldValue: ANY,
  newValue: ANY,
};

export const isWriting = ({ kind }: Clause): boolean =>
  ['create', 'merge', 'update', 'delete', 'foreach'].includes(kind);

/** Returns the columns. */
export function checkQuery(
  { parts }: Query,
  start: (part: readonly Clause[]) => TypeScope,
  setting: TypingSetting,
): TypeScope {
  const results = parts.map((part) => {
    let scope = start(part);
    part.forEach((clause, index) => {
      if (index > 0 && isWriting(part[index - 1]))
        insist(isWriting(clause) || clause.kind === 'with' || clause.kind === 'return');
      scope = checkClause(clause, scope, setting);
    });
    return part.at(-1)?.kind === 'return' ? scope : NONE;
  });
  if (results.length === 1) return results[0];
  insist(results[0].size > 0);
  return new Map(
    [...results[0].keys()].map((name) => [name, common(results.map((other) => other.get(name) ?? UNSURE))]),
  );
}

function placeOf(scope: TypeScope, setting: TypingSetting): TypingPlace {
  const subquery: TypingPlace['subquery'] = (query, mode, outer, isCondition) => {
    const clauses = query.parts.flat();
    insist(
      query.parts.length === 1 &&
        clauses.every(({ kind }) => ['match', 'with', 'unwind', 'return'].includes(kind)),
    );
    // Inside some expressions, the server refuses an aggregate even in a subquery.
    insist(
      !clauses.some(
        (clause) => 'items' in clause && clause.items.some(({ expression }) => hasAggregate(expression)),
      ),
    );
    const last = clauses[clauses.length - 1];
    insist(last.kind === 'match' || (last.kind === 'return' && last.items.length > 0));
    if (
      mode === 'exists' &&
      setting.hasBarePatterns &&
      clauses.length === 1 &&
      last.kind === 'match' &&
      !last.where
    ) {
      insist(isCondition && last.patterns.flatMap(variablesOf).every((name) => outer.has(name)));
      insist(last.patterns.flatMap(elementsOf).every(({ where }) => where === undefined));
    }
    return checkQuery(query, () => outer, { ...setting, lasting: outer });
  };
  return { scope, subquery };
}

function declared(scope: TypeScope, name: string, type: Type): TypeScope {
  insist(!scope.has(name));
  return new Map(scope).set(name, type);
}

function checkClause(clause: Clause, scope: TypeScope, setting: TypingSetting): TypeScope {
  const place = placeOf(scope, setting);
  switch (clause.kind) {
    case 'match':
      return checkMatch(clause, scope, setting);
    case 'unwind':
      return declared(scope, clause.variable, itemsOf(typeOf(clause.list, place)));
    case 'with':
    case 'return':
      return checkProjection(clause, clause.kind, scope, setting);
    case 'create':
      // The server refuses a subquery that speaks of what the same clause creates.
      insist(!syntaxIn(clause).some(({ kind }) => kind === 'subquery'));
      for (const element of clause.patterns.flatMap(elementsOf)) checkMade(element, place);
      return bind(clause.patterns, scope);
    case 'merge': {
      insist(!syntaxIn(clause).some(({ kind }) => kind === 'subquery'));
      for (const element of elementsOf(clause.pattern)) {
        checkMade(element, place);
        if (element.properties?.kind === 'map')
          insist(!element.properties.entries.some(([, value]) => isNull(value)));
      }
      const after = bind([clause.pattern], scope);
      for (const update of [...clause.onCreate, ...clause.onMatch])
        checkUpdate(update, placeOf(after, setting));
      return after;
    }
    case 'update':
      for (const update of clause.updates) checkUpdate(update, place);
      return scope;
    case 'delete':
      for (const target of clause.targets) expect(target, place, ...ENTITIES, 'PATH');
      return scope;
    case 'foreach': {
      const inner = declared(scope, clause.variable, itemsOf(typeOf(clause.list, place)));
      checkQuery({ parts: [clause.body], distinct: false }, () => inner, setting);
      return scope;
    }
    case 'subquery':
      return checkSubquery(clause, scope, setting);
    case 'call':
      return checkCall(clause, scope, setting);
    default:
      insist(false);
  }
}

/** The scope with the variables of the patterns. One that it has already is of no other type afterwards. */
function bind(patterns: readonly Pattern[], given: TypeScope): TypeScope {
  let scope = given;
  const edges = patterns.flatMap(({ relationships }) =>
    relationships.flatMap(({ variable }) => variable ?? []),
  );
  insist(new Set(edges).size === edges.length);
  const use = (name: string | undefined, type: 'NODE' | 'RELATIONSHIP'): void => {
    if (name === undefined) return;
    insist(canBe(scope.get(name) ?? ANY, type));
    scope = new Map(scope).set(name, only(type));
  };
  for (const { variable, nodes, relationships, opaque, selector } of patterns) {
    insist(opaque !== true && selector === undefined);
    for (const node of nodes) use(node.variable, 'NODE');
    for (const edge of relationships) {
      if (edge.length === undefined) use(edge.variable, 'RELATIONSHIP');
      else if (edge.variable !== undefined)
        scope = declared(scope, edge.variable, listOf(only('RELATIONSHIP')));
    }
    if (variable !== undefined) scope = declared(scope, variable, only('PATH'));
  }
  return scope;
}

function checkMatch(
  { patterns, where }: ClauseOf<'match'>,
  scope: TypeScope,
  setting: TypingSetting,
): TypeScope {
  const after = bind(patterns, scope);
  // A path is not there yet for the conditions inside the patterns.
  const paths = new Set(patterns.map(({ variable }) => variable));
  const inside = placeOf(new Map([...after].filter(([name]) => !paths.has(name))), setting);
  for (const element of patterns.flatMap(elementsOf)) {
    if (element.labels?.kind === 'name') checkWord(element.labels.name, placeOf(scope, setting), false);
    else insist(element.labels === undefined || isWrittenOut(element.labels));
    insist(element.properties?.kind !== 'parameter');
    if (element.properties !== undefined) typeOf(element.properties, inside);
    checkCondition(element.where, inside);
  }
  for (const { labels, length, where: own } of patterns.flatMap(({ relationships }) => relationships)) {
    const types = labels?.kind === 'or' ? labels.operands : present(labels);
    insist(types.every(({ kind }) => kind === 'name'));
    insist(length === undefined || (own === undefined && types.every(isWrittenOut)));
  }
  checkCondition(where, placeOf(after, setting));
  return after;
}

/** A name that is written out as a computed one is checked as the query compiles. */
function checkWord(word: Word, place: TypingPlace, mayBeList: boolean): void {
  if (typeof word === 'string') return;
  const type = typeOf(word, place);
  insist(word.kind === 'literal' ? Boolean(word.value) : word.kind !== 'list');
  insist(canBe(type, 'STRING') || (mayBeList && fits(type, 'LIST<STRING>')));
}

function checkMade(element: Element, place: TypingPlace): void {
  insist(listedWords(element.labels) !== undefined);
  for (const word of computedLabels(element.labels)) checkWord(word, place, !('direction' in element));
  if (element.properties !== undefined) typeOf(element.properties, place);
}

function checkUpdate(update: Update, place: TypingPlace): void {
  if (update.kind === 'property') {
    insist(update.target.kind !== 'index' && update.target.kind !== 'literal');
    expect(update.target, place, ...ENTITIES);
    insist(typeof update.key === 'string' || update.target.kind === 'variable');
    // The planner can fail on a key that is removed by a longer expression.
    const isRemoval = update.value.kind === 'literal' && update.value.value === null;
    insist(!isRemoval || typeof update.key === 'string' || childExpressions(update.key).length === 0);
    checkWord(update.key, place, false);
    typeOf(update.value, place);
    return;
  }
  const target = place.scope.get(update.variable) ?? UNSURE;
  if (update.kind === 'labels') for (const label of update.labels) checkWord(label, place, true);
  else expect(update.value, place, ...MAPS);
  insist(update.kind === 'labels' ? canBe(target, 'NODE') : canBe(target, ...ENTITIES));
}

/** Whether all that an expression with an aggregate reads is inside the aggregate. */
function isAllAggregated(expression: Expression): boolean {
  if (isAggregate(expression)) return true;
  const isSimple =
    !('variable' in expression) && expression.kind !== 'variable' && expression.kind !== 'subquery';
  return isSimple && childExpressions(expression).every(isAllAggregated);
}

function checkProjection(
  projection: Projection,
  kind: 'with' | 'return',
  scope: TypeScope,
  setting: TypingSetting,
): TypeScope {
  const { star, items, distinct, orderBy, where } = projection;
  insist(!star || (scope.size > 0 && (kind === 'with' || setting.lasting.size === 0)));
  const columns = new Map(star ? scope : kind === 'with' ? setting.lasting : NONE);
  const aggregated = items.filter(({ expression }) => aggregatesIn(expression).length > 0);
  insist(aggregated.every(({ expression }) => isAllAggregated(expression)));
  for (const { expression, name } of items) {
    insist(!setting.lasting.has(name) || (expression.kind === 'variable' && expression.name === name));
    columns.set(name, typeOf(expression, placeOf(scope, setting)));
  }
  const after = placeOf(
    distinct || aggregated.length > 0 ? columns : new Map([...scope, ...columns]),
    setting,
  );
  const later = [...orderBy.map(({ expression }) => expression), ...present(where)];
  insist(!later.some((expression) => [...descendants(expression)].some(isAggregate)));
  for (const { expression } of orderBy) typeOf(expression, after);
  checkCondition(where, after);
  for (const count of present(projection.skip, projection.limit))
    insist(
      count.kind === 'parameter' ||
        (count.kind === 'literal' && typeof count.value === 'bigint' && count.value >= 0n),
    );
  return columns;
}

function checkSubquery(
  { imports, query, batches }: ClauseOf<'subquery'>,
  scope: TypeScope,
  setting: TypingSetting,
): TypeScope {
  insist(batches === undefined);
  const lasting = new Map([...scope].filter(([name]) => imports === '*' || imports?.includes(name)));
  insist(imports === undefined || imports === '*' || imports.length === lasting.size);
  // The planner can lose a path that a subquery imports.
  insist([...lasting.values()].every(({ names }) => names.join() !== 'PATH'));
  const start = (part: readonly Clause[]): TypeScope => {
    const [first, last] = [part[0], part[part.length - 1]];
    insist(isWriting(last) || (last.kind === 'return' && !last.star));
    // Only a variable is named without AS here, and the tree does not show whether there was one.
    if (last.kind === 'return')
      insist(last.items.every(({ name }) => /^(?!true$|false$|null$)[a-z_]\w*$/i.test(name)));
    if (imports !== undefined || first.kind !== 'with') return lasting;
    insist(
      !first.distinct &&
        first.orderBy.length === 0 &&
        present(first.where, first.skip, first.limit).length === 0,
    );
    insist(
      first.items.every(({ expression, name }) => expression.kind === 'variable' && expression.name === name),
    );
    return scope;
  };
  let after = scope;
  for (const [name, type] of checkQuery(query, start, { ...setting, lasting }))
    after = declared(after, name, type);
  return after;
}

function checkCall(call: Call, scope: TypeScope, setting: TypingSetting): TypeScope {
  const { behaviour, procedure } = setting.describe(call);
  const types = procedure && typesFor(procedure, call.arguments.length);
  insist(procedure !== undefined && types !== undefined && behaviour.kind !== 'unknown');
  // Its operation is Cypher that compiles only when the call is made.
  insist(call.name !== 'apoc.atomic.update');
  insist(
    call.arguments.every((operand, position) =>
      fits(typeOf(operand, placeOf(scope, setting)), types[position]),
    ),
  );
  insist(procedure.fields.length === 0 ? !call.optional : call.yields.length > 0);
  let after = scope;
  for (const { field, variable } of call.yields) {
    const isNode = /cloneNodes|extractNode/.test(call.name);
    const output = field === 'output' ? only(isNode ? 'NODE' : 'RELATIONSHIP') : undefined;
    const type = behaviour.kind === 'query' && field === 'value' ? only('INTEGER') : FIELD_TYPES[field];
    after = declared(after, variable, output ?? type ?? UNSURE);
  }
  checkCondition(call.where, placeOf(after, setting));
  return after;
}
