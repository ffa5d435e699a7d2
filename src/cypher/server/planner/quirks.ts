/** Forms that Neo4j 5.26 runs in a way of its own. They are rare, so the tool names them and does not guess. */
import { cached } from '../../../logic/collections.js';
import type { Span } from '../../../logic/script.js';
import type { Clause, ClauseOf, Element, Expression, Pattern, Projection } from '../../parse/ast.js';
import {
  aggregatesIn,
  elementsOf,
  isSameText,
  isUpdating,
  mayAggregate,
  ownSyntaxOf,
  present,
  returnsColumns,
  variablesOf,
} from '../../parse/children.js';
import { conjunctsOf, type Syntax } from '../../parse/walk.js';
import { behaviourOf } from '../procedures/catalog.js';
import { isDegree } from './unseen.js';

type Variables = Pick<ReadonlySet<string>, 'has'>;

export interface Quirk {
  readonly span: Span;
  readonly what: string;
  readonly help: string;
  /** Given the variables before the clause, and those of them that a subquery has imported. */
  readonly arises: (scope: Variables, imported: Variables) => boolean;
}

const always = (): boolean => true;
const syntaxOf = (root: object): Syntax[] => [...ownSyntaxOf(root)] as Syntax[];
const patternsIn = (root: object): Pattern[] =>
  [...ownSyntaxOf(root)].filter((part): part is Pattern => 'relationships' in part);
const groups = (clause: Clause): boolean =>
  'items' in clause &&
  (clause.distinct || clause.items.some(({ expression }) => aggregatesIn(expression).length > 0));

/** For each of the clauses, those that it may have. */
export const quirksOf = cached((clauses: readonly Clause[]): readonly (readonly Quirk[])[] =>
  clauses.map((clause, at) => [
    ...(clause.kind === 'match' && clause.optional ? ofOptionalMatch(clause, clauses.slice(at + 1)) : []),
    ...(clause.kind === 'match' ? ofGroups(clause) : []),
    ...(clause.kind === 'with' && groups(clause) ? ofGrouping(clause) : []),
    ...ofAggregates(clause, clauses.slice(0, at)),
    ...(clause.kind === 'subquery' ? ofImports(clause) : ofParts(clause)),
  ]),
);

function ofOptionalMatch(clause: ClauseOf<'match'>, later: readonly Clause[]): Quirk[] {
  const { patterns, span } = clause;
  const paths = patterns.filter(({ variable }) => variable !== undefined);
  const quirks = paths.map((pattern): Quirk => ({
    span: pattern.span,
    what: 'an optional path of which every part is already bound',
    help: 'Neo4j 5.26 gives the path even where it does not match; test the pattern in a WHERE',
    arises: (scope) => elementsOf(pattern).every(({ variable = '' }) => scope.has(variable)),
  }));
  if (aggregatesInCondition(clause))
    quirks.push({
      span,
      what: 'an `OPTIONAL MATCH` whose condition counts or aggregates',
      help: 'Neo4j 5.26 loses the match where there is nothing to count; use `OPTIONAL CALL (…) { MATCH … }`, or EXISTS',
      arises: always,
    });
  if (patterns.length === 1 || !later.some(groups)) return quirks;
  const areJoined = (scope: Variables): boolean => {
    const own = (pattern: Pattern): string[] => variablesOf(pattern).filter((name) => !scope.has(name));
    const joined = new Set(patterns.slice(0, 1));
    for (const one of joined)
      for (const other of patterns) if (own(one).some((name) => own(other).includes(name))) joined.add(other);
    return joined.size === patterns.length;
  };
  return quirks.concat({
    span,
    what: 'an `OPTIONAL MATCH` of separate patterns before DISTINCT or an aggregate',
    help: 'Neo4j 5.26 may ignore a pattern whose variables are not used; move it into `WHERE EXISTS { … }`',
    arises: (scope) => !areJoined(scope),
  });
}

function isSurelyDegree(count: Expression & { kind: 'subquery' }): boolean {
  const [pattern] = patternsIn(count);
  if (!isDegree(count) || count.query.parts.flat().length > 1) return false;
  const [{ length, properties, labels }] = pattern.relationships;
  const isBare = !length && !properties && elementsOf(pattern).every(({ where }) => where === undefined);
  const isWritten = labels === undefined || (labels.kind === 'name' && typeof labels.name === 'string');
  return isBare && isWritten && pattern.nodes.filter(({ variable }) => variable === undefined).length === 1;
}

/** But for a count of a node's edges, and one whose row is dropped or is asked with EXISTS where it is 0. */
function aggregatesInCondition(clause: ClauseOf<'match'>): boolean {
  const harmless = conjunctsOf(clause.where).flatMap((test) => {
    const bound = test.kind === 'binary' && test.right.kind === 'literal' ? test.right.value : undefined;
    if (test.kind !== 'binary' || typeof bound !== 'bigint' || bound < 0n) return [];
    const dropsZero = test.operator === '>' || (['=', '>='].includes(test.operator) && bound > 0n);
    return dropsZero || (test.operator === '=' && test.left.kind === 'subquery') ? [test.left] : [];
  });
  return syntaxOf(clause).some((part) => {
    if (part.kind !== 'function')
      return 'mode' in part && part.mode === 'count' && !isSurelyDegree(part) && !harmless.includes(part);
    const isCount = part.name === 'size' && part.arguments.at(0)?.kind === 'subquery';
    return isCount ? !harmless.includes(part) : mayAggregate(part.name);
  });
}

function ofGroups({ patterns, span }: ClauseOf<'match'>): Quirk[] {
  const elements = patterns.flatMap(elementsOf);
  const outside = elements.flatMap(({ variable, isRepeated }) =>
    isRepeated === true ? [] : (variable ?? []),
  );
  const conditions = patterns
    .flatMap((pattern) => (pattern.opaque === true ? elementsOf(pattern) : []))
    .flatMap(({ where }) => where ?? []);
  const names = patternsIn(conditions)
    .flatMap(variablesOf)
    .filter((name) => outside.includes(name));
  if (names.length === 0) return [];
  return [
    {
      span,
      what: 'a pattern in the condition of a quantified path, with a variable from outside its group,',
      help: 'bind that variable in an earlier MATCH',
      arises: (scope) => !names.every((name) => scope.has(name)),
    },
  ];
}

/** After grouping, the server takes a dropped name in a pattern for a new one, and the text of an item for that item. */
function ofGrouping({ items, star, where, orderBy, span }: Clause & Projection): Quirk[] {
  const later = present(where, ...orderBy.map(({ expression }) => expression));
  const isColumn = (name: string): boolean => star || items.some((item) => item.name === name);
  const dropped = patternsIn(later)
    .flatMap(variablesOf)
    .filter((name) => !isColumn(name));
  const parts = syntaxOf(later).filter((part): part is Expression => 'span' in part && 'kind' in part);
  const repeated = items.filter(
    ({ expression }) => expression.kind !== 'variable' && parts.some((part) => isSameText(part, expression)),
  );
  const mentioned = [
    ...syntaxOf(repeated).flatMap((part) => (part.kind === 'variable' ? part.name : [])),
    ...patternsIn(repeated).flatMap(variablesOf),
  ];
  const renamed = items.filter(
    ({ name, expression }) =>
      mentioned.includes(name) && (expression.kind !== 'variable' || expression.name !== name),
  );
  if (dropped.length + renamed.length === 0) return [];
  return [
    {
      span,
      what: 'a `WITH` that groups, and whose conditions use a name that it drops or gives anew,',
      help: 'give the new variable a name of its own, or filter in a second `WITH`',
      arises: (scope, imported) =>
        dropped.some((name) => scope.has(name) && !imported.has(name)) ||
        renamed.some(({ name }) => scope.has(name)),
    },
  ];
}

/** For an aggregate of a property over all rows, the planner may scan an index, even where a CALL writes for each row. */
function ofAggregates(clause: Clause, earlier: readonly Clause[]): Quirk[] {
  const calls = 'items' in clause ? clause.items.map(({ expression }) => aggregatesIn(expression)) : [];
  const countsRows = calls.flat().some((call) => call.arguments.length === 0);
  if (calls.length === 0 || countsRows || calls.some(({ length }) => length === 0)) return [];
  const items = earlier.flatMap((each) => (each.kind === 'with' ? each.items : []));
  const found = earlier.flatMap((each) => (each.kind === 'match' ? each.patterns.flatMap(variablesOf) : []));
  const origins = (value: Expression, before = items.length): Expression[] =>
    items
      .slice(0, before)
      .reduce(
        (all, item, at) =>
          value.kind === 'variable' && item.name === value.name
            ? [...all, ...origins(item.expression, at)]
            : all,
        [value],
      );
  const isFound = (value: Expression): boolean => value.kind === 'variable' && found.includes(value.name);
  const aggregated = calls.flat().flatMap((call) => call.arguments.slice(0, 1));
  const readsKey = (given: Expression): boolean =>
    origins(given).some(
      (read) => (read.kind === 'property' || read.kind === 'index') && origins(read.target).some(isFound),
    );
  const writes = (each: Clause): boolean =>
    each.kind === 'call' ? behaviourOf(each).kind !== 'reads' : each.kind === 'subquery' && isUpdating(each);
  const isRebound = (given: Expression): boolean =>
    origins(given).filter(({ kind }) => kind !== 'variable').length > 1;
  if (!aggregated.some((given) => readsKey(given) && (earlier.some(writes) || isRebound(given)))) return [];
  const what = 'an aggregate of a property after a CALL that writes, or after its name was given anew,';
  const help = 'with an index, Neo4j 5.26 skips the nodes that lack the property; add `count(*)` beside it';
  return [{ span: clause.span, what, help, arises: always }];
}

/** Where a batch fails, the server gives null for its columns, but not for one that only renames an imported variable. */
export const renamedIn = ({ query }: ClauseOf<'subquery'>): string[] =>
  (returnsColumns(query) ? query.parts : [])
    .flat()
    .flatMap((clause) => ('items' in clause ? clause.items : []))
    .flatMap(({ name, expression }) =>
      expression.kind === 'variable' && expression.name !== name ? expression.name : [],
    );

function ofImports({ imports, query, span }: ClauseOf<'subquery'>): Quirk[] {
  const starred = query.parts.filter(
    ([first]) => imports === undefined && first.kind === 'with' && first.star,
  );
  if (starred.length === 0) return [];
  const names = patternsIn(starred).flatMap(variablesOf);
  return [
    {
      span,
      what: 'a pattern after `CALL { WITH *` with a variable that an outer subquery imported',
      help: 'Neo4j 5.26 may take it for a new variable; import it by name, as in `CALL (n) { … }`',
      arises: (_, imported) => names.some((name) => imported.has(name)),
    },
  ];
}

function ofParts(clause: Clause): Quirk[] {
  const repeatsType = ({ labels }: Element): boolean => {
    const types = syntaxOf(labels ?? {}).flatMap((part) => (part.kind === 'name' ? [part.name] : []));
    return new Set(types).size < types.length;
  };
  const doubled = patternsIn(clause).flatMap(({ relationships }) => relationships.filter(repeatsType));
  const starred = syntaxOf(syntaxOf(clause).filter((part) => 'mode' in part)).flatMap((part) =>
    'imports' in part && part.imports === '*' && part.isImplied !== true ? [part] : [],
  );
  return [
    ...doubled.map(({ span }) => ({
      span,
      what: 'a relationship that names one type twice',
      help: 'Neo4j 5.26 may count such edges twice; name the type once',
      arises: always,
    })),
    ...starred.map(({ span }) => ({
      span,
      what: '`CALL (*)` inside an expression',
      help: 'Neo4j 5.26 imports nothing from outside the expression; name the variables',
      arises: always,
    })),
  ];
}
