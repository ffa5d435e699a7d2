/** The procedures of apoc.refactor that go through the whole graph in batches. */
import type { Expression } from '../../parse/ast.js';
import { stringOf } from '../../parse/expressions.js';
import type { Behaviour, BoundNames } from './behaviour.js';
import { failIf } from './expansion.js';
import { BATCH_FIELDS, modeIn, sizeIn } from './periodic.js';
import {
  type Call,
  entriesIn,
  flagIn,
  plainName,
  plainNames,
  type Procedure,
  queryOf,
  quoted,
  unknown,
} from './syntax.js';

interface Renaming {
  /** The pattern that binds `entity`, and the test that it has the old name. */
  readonly pattern: string;
  readonly test: string;
  readonly action: string;
  /** Whether the change of one entity locks another, so that two batches can be in each other's way. */
  readonly locksOthers?: boolean;
}

/** A name as it is written for a label or type, and for a key. */
interface Name {
  readonly word: string;
  readonly key: string;
  readonly computed?: string;
}

function batches(
  { span }: Call,
  [source, action]: readonly string[],
  parameters: BoundNames,
  size: number | undefined,
  mayBeParallel: boolean,
): Behaviour & { kind: 'batches' } {
  return {
    kind: 'batches',
    source: { query: queryOf(source, span), variables: [], parameters },
    action: { query: queryOf(action, span), variables: [], parameters },
    bindsColumns: true,
    columnsAreParameters: false,
    runs: 'batch',
    size,
    mayBeParallel,
    compiles: 'yes',
  };
}

function nameOf(argument: Expression, parameter: string): Name {
  const name = plainName(argument);
  if (name !== undefined) return { word: `:${quoted(name)}`, key: `.${quoted(name)}` };
  // APOC joins strings in Java, which writes a null out.
  const computed = `coalesce($${parameter}, 'null')`;
  return { word: `:$(${computed})`, key: `[${computed}]`, computed };
}

const renaming = (rest: string, write: (old: Name, name: Name) => Renaming): Procedure => ({
  takes: `STRING, STRING, ${rest}`,
  fields: [...BATCH_FIELDS, 'constraints', 'indexes'],
  describe(call) {
    const [old, name] = call.arguments;
    const [given, options] = [call.arguments.at(2), entriesIn(call.arguments.at(3))];
    if ([old, name].some((each) => stringOf(each) !== undefined && plainName(each) === undefined))
      return unknown(call, 'a name that is empty or has a quote or backslash');
    const mode = options && modeIn(new Map([...options].filter(([key]) => key === 'batchMode')));
    if (options === undefined || (mode !== 'BATCH' && mode !== 'SINGLE'))
      return unknown(call, 'options that are not written out');

    const { pattern, test, action, locksOthers = false } = write(nameOf(old, 'old'), nameOf(name, 'name'));
    const only = given?.kind === 'list' && given.items.length === 0 ? undefined : given;
    const computed = Object.entries({ old, name }).filter(([, each]) => plainName(each) === undefined);
    const check = failIf(
      ...computed.map(([parameter]) => `NOT $${parameter} IS :: STRING`),
      ...(only === undefined ? [] : ['NOT $only IS :: LIST<ANY NOT NULL> NOT NULL']),
    );
    // An empty list means all.
    const source =
      only === undefined
        ? `${check} MATCH ${pattern} WHERE ${test} RETURN entity`
        : `${check} MATCH ${pattern} WHERE size($only) = 0 AND ${test} RETURN entity
           UNION ALL UNWIND $only AS entity WITH entity WHERE ${test} RETURN entity`;
    const parameters: BoundNames = only === undefined ? computed : [...computed, ['only', only]];
    // Batches that touch different entities, and lock no others, do side by side what they do in turn.
    const mayBeParallel =
      flagIn(options.get('parallel'), true) !== false && (locksOthers || only !== undefined);
    const size = sizeIn(options.get('batchSize'), 100_000);
    const runs = mode === 'BATCH' ? 'batch' : 'row';
    return { ...batches(call, [source, action], parameters, size, mayBeParallel), runs };
  },
});

const renamingKey = (pattern: string, type: string): Procedure =>
  renaming(`LIST<${type}>=, MAP=`, (old, name) => ({
    pattern,
    test: `entity${old.key} IS NOT NULL`,
    action: `WITH entity, entity${old.key} AS value REMOVE entity${old.key} SET entity${name.key} = value`,
  }));

/** The server also asks for a uniqueness constraint on the categories, and raises the errors of the batches. */
function categorize(call: Call): Behaviour {
  const [key, type, , label, name] = call.arguments.map(plainName);
  const [isOutgoing, copied] = [flagIn(call.arguments[2], true), plainNames(call.arguments[5])];
  if (key === undefined || type === undefined || label === undefined || name === undefined)
    return unknown(call, 'names that are not written out');
  if (isOutgoing === undefined || copied === undefined || [name, ...copied].includes(key))
    return unknown(
      call,
      'keys to copy or a direction that are not written out, or with one key in two roles',
    );
  // A value moves to a category that has none, and stays only where the category has another.
  const moves = copied
    .filter((_, index) => index !== copied.indexOf(name))
    .map(quoted)
    .map(
      (each) => `WITH node, category, node.${each} AS own, category.${each} AS shared
        SET category.${each} = coalesce(shared, own)
        SET node.${each} = CASE WHEN shared IS NULL THEN null
          WHEN own = shared AND valueType(own) = valueType(shared) AND NOT own IS :: LIST<ANY> THEN null ELSE own END`,
    );
  const [place, edge] = [`node.${quoted(key)}`, `-[:${quoted(type)}]-`];
  const action = `WITH node WHERE ${place} IS NOT NULL MERGE (category:${quoted(label)} {${quoted(name)}: ${place}})
    MERGE (node)${isOutgoing ? `${edge}>` : `<${edge}`}(category) ${moves.join(' ')} REMOVE ${place}`;
  const size = sizeIn(call.arguments[6], 1);
  return { ...batches(call, ['MATCH (node) RETURN node', action], [], size, true), runs: 'row' };
}

export const RENAMING: Readonly<Record<string, Procedure>> = {
  'apoc.refactor.rename.label': renaming('LIST<NODE>=', (old, name) => ({
    pattern: old.computed === undefined ? `(entity${old.word})` : '(entity)',
    test: old.computed === undefined ? `entity${old.word}` : `${old.computed} IN labels(entity)`,
    action: `REMOVE entity${old.word} SET entity${name.word}`,
  })),
  'apoc.refactor.rename.type': renaming('LIST<RELATIONSHIP>=, MAP=', (old, name) => ({
    pattern: old.computed === undefined ? `()-[entity${old.word}]->()` : '()-[entity]->()',
    test: old.computed === undefined ? `entity${old.word}` : `type(entity) = ${old.computed}`,
    action: `WITH entity, startNode(entity) AS from, endNode(entity) AS to
      CREATE (from)-[copy${name.word}]->(to) SET copy += properties(entity) DELETE entity`,
    locksOthers: true,
  })),
  'apoc.refactor.rename.nodeProperty': renamingKey('(entity)', 'NODE'),
  'apoc.refactor.rename.typeProperty': renamingKey('()-[entity]->()', 'RELATIONSHIP'),
  'apoc.refactor.categorize': {
    takes: 'STRING, STRING, BOOLEAN, STRING, STRING, LIST<STRING>, INTEGER',
    fields: [],
    describe: categorize,
  },
};
