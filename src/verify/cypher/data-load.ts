/** Recognises a file that only loads data which is written out in it, so that one run of it says what every run does. */
import type {
  Clause,
  CypherStatement,
  Element,
  Expression,
  Pattern,
  Query,
  Update,
  Word,
} from '../../cypher/parse/ast.js';
import { elementsOf, isUpdating, variableUpdatedBy } from '../../cypher/parse/children.js';
import { isWrittenOut, listedWords } from '../../cypher/parse/labels.js';
import { conjunctsOf, syntaxIn } from '../../cypher/parse/walk.js';

export interface DataLoad {
  /** They do to the graph what the file does, from where it last deletes everything. */
  readonly statements: readonly CypherStatement[];
  readonly startsEmpty: boolean;
  /** A pattern matches a node from before the run only if some node has all the labels of one of these. */
  readonly sought: readonly (readonly string[])[];
  /** The keys whose values are of a known type, but may differ from run to run. No pattern reads them. */
  readonly unsettled: ReadonlySet<string>;
  /** The patterns whose matches may come in any order with one result. */
  readonly inAnyOrder: ReadonlySet<Pattern>;
}

const EXACT_FUNCTIONS = new Set(['range', 'tostring', 'coalesce']);
/** They may read the clock, the server's time zone or chance. */
const UNSETTLED_FUNCTIONS = new Set(
  'date datetime localdatetime time localtime duration point timestamp randomuuid'.split(' '),
);

const isBare = ({ labels, properties, where }: Element): boolean => !labels && !properties && !where;

function deletesEverything(clauses: readonly Clause[]): boolean {
  const [found, deleted] = clauses;
  if (clauses.length !== 2 || found.kind !== 'match' || deleted.kind !== 'delete' || !deleted.detach)
    return false;
  const [{ nodes, opaque, selector }] = found.patterns;
  const [target] = deleted.targets;
  return (
    found.patterns.length === 1 &&
    nodes.length === 1 &&
    isBare(nodes[0]) &&
    !found.where &&
    !opaque &&
    !selector &&
    deleted.targets.length === 1 &&
    target.kind === 'variable' &&
    target.name === nodes[0].variable
  );
}

const mergesOnlyAnEdge = (clause: Clause): boolean =>
  clause.kind === 'merge' &&
  clause.onCreate.length + clause.onMatch.length === 0 &&
  clause.pattern.relationships.length === 1 &&
  clause.pattern.nodes.every((node) => isBare(node) && node.variable !== undefined) &&
  clause.pattern.relationships.every(({ properties, direction }) => !properties && direction !== 'either');

const callsProcedure = (syntax: unknown): boolean => syntaxIn(syntax).some(({ kind }) => kind === 'call');

const onlyReads = (query: Query): boolean => !query.parts.flat().some(isUpdating) && !callsProcedure(query);

/** Undefined if it may be any key. */
function wordsWrittenBy(update: Update): readonly Word[] | undefined {
  if (update.kind === 'labels') return update.labels;
  if (update.kind === 'property') return [update.key];
  return update.replace || update.value.kind !== 'map' ? undefined : update.value.entries.map(([key]) => key);
}

/** Where two items write one word for several rows, the plan decides which comes last. */
function writesEachWordOnce(clauses: readonly Clause[]): boolean {
  // A MERGE does all of its items for one row before the next.
  const writers = clauses.flatMap((clause) =>
    clause.kind === 'merge'
      ? [[...clause.onCreate, ...clause.onMatch]]
      : clause.kind === 'update'
        ? clause.updates.map((each) => [each])
        : [],
  );
  const ofKeys = writers.filter((updates) => updates.some(({ kind }) => kind !== 'labels'));
  if (ofKeys.length > 1 && ofKeys.flat().some((update) => wordsWrittenBy(update) === undefined)) return false;
  const words = writers.flatMap((updates) => [
    ...new Set(updates.flatMap((update) => wordsWrittenBy(update) ?? [])),
  ]);
  return new Set(words).size === words.length;
}

/** Thrown at the first thing that is more than loading data. */
class NoLoad extends Error {}

function demand(condition: boolean): asserts condition {
  if (!condition) throw new NoLoad();
}

class LoadReader {
  readonly sought = new Map<string, readonly string[]>();
  readonly unsettled = new Set<string>();
  readonly matchedKeys = new Set<string>();
  readonly inAnyOrder = new Set<Pattern>();
  private scope = new Map<string, 'entity' | 'value'>();
  private mergesNodes = false;

  /** The clauses up to the last write, with each WHERE as part of its patterns. */
  read(clauses: readonly Clause[]): Clause[] {
    this.scope = new Map();
    this.mergesNodes = false;
    const end = clauses.findLastIndex(isUpdating) + 1;
    demand(!callsProcedure(clauses.slice(end)));
    const result = clauses.slice(0, end).map((clause) => this.clause(clause));
    const has = (kind: Clause['kind']): boolean => result.some((clause) => clause.kind === kind);
    const isOrderFree =
      !this.mergesNodes &&
      result.every(
        (clause) => clause.kind !== 'update' && (clause.kind !== 'merge' || mergesOnlyAnEdge(clause)),
      );
    demand(!has('unwind') || writesEachWordOnce(result));
    // The server may join a list with what it matches,, and so take its items in another order.
    demand(isOrderFree || !has('unwind') || !has('match'));
    for (const clause of isOrderFree ? result : [])
      for (const pattern of clause.kind === 'match'
        ? clause.patterns
        : clause.kind === 'merge'
          ? [clause.pattern]
          : [])
        this.inAnyOrder.add(pattern);
    return result;
  }

  private clause(clause: Clause): Clause {
    switch (clause.kind) {
      case 'create':
        for (const pattern of clause.patterns) this.pattern(pattern, false);
        return clause;
      case 'merge':
        this.mergesNodes ||= clause.pattern.nodes.some(({ variable = '' }) => !this.scope.has(variable));
        this.pattern(clause.pattern, true);
        for (const update of [...clause.onCreate, ...clause.onMatch]) this.update(update);
        return clause;
      case 'match': {
        demand(!clause.optional);
        const patterns = conjunctsOf(clause.where).reduce(withTest, clause.patterns);
        for (const pattern of patterns) this.pattern(pattern, true);
        return { ...clause, patterns, where: undefined };
      }
      case 'update':
        for (const update of clause.updates) this.update(update);
        return clause;
      case 'unwind':
        demand(this.isExact(clause.list));
        this.scope.set(clause.variable, 'value');
        return clause;
      case 'with': {
        demand(
          !clause.distinct && clause.orderBy.length === 0 && !clause.skip && !clause.limit && !clause.where,
        );
        const next = new Map(clause.star ? this.scope : []);
        for (const { expression, name } of clause.items) {
          const isEntity = expression.kind === 'variable' && this.scope.get(expression.name) === 'entity';
          demand(isEntity || this.isExact(expression));
          next.set(name, isEntity ? 'entity' : 'value');
        }
        this.scope = next;
        return clause;
      }
      default:
        throw new NoLoad();
    }
  }

  private pattern(pattern: Pattern, isMatched: boolean): void {
    demand(pattern.opaque !== true && pattern.selector === undefined && pattern.variable === undefined);
    const labels = pattern.nodes.map(({ labels: written }) =>
      (listedWords(written) ?? []).filter((word) => typeof word === 'string'),
    );
    if (isMatched && !pattern.nodes.some(({ variable = '' }) => this.scope.has(variable))) {
      const anchor = labels.find(({ length }) => length > 0) ?? [];
      this.sought.set(JSON.stringify(anchor), anchor);
    }
    const elements = elementsOf(pattern);
    for (const element of elements) {
      const { properties, where, variable = '' } = element;
      demand(where === undefined && !('length' in element && element.length !== undefined));
      demand(isWrittenOut(element.labels));
      demand(this.scope.get(variable) !== 'value' && (properties === undefined || properties.kind === 'map'));
      for (const [key, value] of properties?.entries ?? []) {
        if (isMatched) this.matchedKeys.add(key);
        this.value(key, value);
      }
    }
    for (const { variable } of elements) if (variable !== undefined) this.scope.set(variable, 'entity');
  }

  private update(update: Update): void {
    const variable = variableUpdatedBy(update);
    demand(this.scope.get(variable) === 'entity');
    if (update.kind === 'labels') demand(update.labels.every((word) => typeof word === 'string'));
    else if (update.kind === 'property') {
      demand(typeof update.key === 'string');
      this.value(update.key, update.value);
    } else if (update.value.kind === 'map')
      for (const [key, value] of update.value.entries) this.value(key, value);
    else demand(this.isExact(update.value));
  }

  private value(key: string, value: Expression): void {
    if (this.isExact(value)) return;
    demand(
      value.kind === 'function' &&
        UNSETTLED_FUNCTIONS.has(value.name) &&
        value.arguments.every((each) => this.isExact(each)),
    );
    this.unsettled.add(key);
  }

  /** It reads nothing but the file. */
  private isExact(value: Expression): boolean {
    switch (value.kind) {
      case 'literal':
        return true;
      case 'variable':
        return this.scope.get(value.name) === 'value';
      case 'list':
        return value.items.every((item) => this.isExact(item));
      case 'map':
        return value.entries.every(([, each]) => this.isExact(each));
      case 'property':
        return this.isExact(value.target);
      case 'index':
        return this.isExact(value.target) && this.isExact(value.index);
      case 'binary':
        return (
          ['+', '-', '*', '/', '%'].includes(value.operator) &&
          this.isExact(value.left) &&
          this.isExact(value.right)
        );
      case 'function': {
        const [first] = value.arguments;
        if (value.name === 'date') return value.arguments.length === 1 && first.kind === 'literal';
        return EXACT_FUNCTIONS.has(value.name) && value.arguments.every((each) => this.isExact(each));
      }
      default:
        return false;
    }
  }
}

/** `WHERE n.k = v` says the same as `(n {k: v})`. */
function withTest(patterns: readonly Pattern[], test: Expression): Pattern[] {
  demand(test.kind === 'binary' && test.operator === '=' && test.left.kind === 'property');
  const { target, key } = test.left;
  const node = patterns
    .flatMap(({ nodes }) => nodes)
    .find(({ variable }) => target.kind === 'variable' && variable === target.name);
  demand(node !== undefined && (node.properties === undefined || node.properties.kind === 'map'));
  const entries = node.properties?.entries ?? [];
  demand(entries.every(([other]) => other !== key));
  const tested: Element = {
    ...node,
    properties: { kind: 'map', entries: [...entries, [key, test.right]], span: node.span },
  };
  return patterns.map((pattern) => ({
    ...pattern,
    nodes: pattern.nodes.map((each) => (each === node ? tested : each)),
  }));
}

/** Schema commands, preconditions and queries that only read are left out: they change no data, and can only end a run. */
export function dataLoadOf(all: readonly CypherStatement[]): DataLoad | undefined {
  const reader = new LoadReader();
  const last = all.findLast((each) => each.kind === 'schema' && each.transaction !== undefined);
  if (all.some(({ kind }) => kind === 'other') || (last?.kind === 'schema' && last.transaction === 'begin'))
    return undefined;
  const queries = all.filter((each) => each.kind === 'query').filter(({ query }) => !onlyReads(query));
  const wipe = queries.findIndex(
    ({ query }) => query.parts.length === 1 && deletesEverything(query.parts[0]),
  );
  try {
    demand(wipe <= 0);
    const statements = queries.slice(wipe + 1).map((statement) => {
      demand(statement.query.parts.length === 1);
      return { ...statement, query: { ...statement.query, parts: [reader.read(statement.query.parts[0])] } };
    });
    const { sought, unsettled, matchedKeys, inAnyOrder } = reader;
    demand(![...unsettled].some((key) => matchedKeys.has(key)));
    return { statements, startsEmpty: wipe === 0, sought: [...sought.values()], unsettled, inAnyOrder };
  } catch (error) {
    if (error instanceof NoLoad) return undefined;
    throw error;
  }
}
