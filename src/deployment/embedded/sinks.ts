/** What a call of a function outside the file may send to the database. */
import { textOf } from '../../logic/position.js';
import { cached } from '../../logic/collections.js';
import type { Source } from '../../logic/script.js';
import type { BuiltinCall } from './builtins.js';
import { BUILDERS, isBuilderWrite, kindOfText } from './recognise.js';
import { anyTime, type SendingCircumstance, perhaps, type Sending } from './sending.js';
import { optionsOf, recordOf, textsIn, type CodeValue } from './values.js';

/** Any other function may only keep the text for later. */
const RUNS_AT_ONCE =
  /^(?!\w*Builder$|write$).*(run|exec|query|cypher|write|apply|migrat|evaluate|statement)/i;
/** Other things that are run. */
const IS_NO_CONNECTION =
  /(app\w*|asyncio|subprocess|uvicorn|server|thread|task|job|runner|cmd|command|cli|loop|storage|context|zone|^[bm])$/i;
const IS_DRIVER_METHOD = /^(run|runAsync|execute_?query|executableQuery|cypher_query|writeCypher)$/i;
const IS_CONNECTION = /(session|\b_?tx[cn]?|[a-z]Tx|transaction|driver|\bneo(4j\w*)?|graph)(\(.*\))?$/is;

export const callsBackOnce = (name: string): boolean =>
  /transaction|execute_?(write|read)|session|^(then|finally|run|write|inTx|withTx)$/i.test(name);

const usesBuilder = cached(({ text }: Source) => BUILDERS.test(text));
const mentionsNeo4j = cached(
  ({ text }: Source) => /neo4j|cypher/i.test(text) || kindOfText(text) === 'cypher',
);
const neverCommits = cached(
  ({ text }: Source) => /[bB]eginTransaction\(/.test(text) && !/commit/i.test(text),
);

/** A list is sent in order, and of alternatives any one. */
export function sendingsOfValue(
  value: CodeValue,
  when: SendingCircumstance,
  more: Partial<Sending> = {},
): Sending[] {
  if (value.kind === 'text') return [{ ...more, text: value, when }];
  if (value.kind === 'list') return value.items.flatMap((item) => sendingsOfValue(item, when, more));
  if (value.kind === 'either')
    return value.options.flatMap((option) => sendingsOfValue(option, perhaps(when), more));
  if (value.kind !== 'record') return [];
  const texts = textsIn(value);
  const isStatement = ['text', 'query', 'cypher', 'statement'].some((name) => value.fields.has(name));
  return texts.map((text) => ({ text, when: isStatement ? when : anyTime(when) }));
}

/** `unstable` has the names of fields that may have changed since they were written. */
export function sendingsOf(
  { code, target: connection, given }: BuiltinCall,
  now: SendingCircumstance,
  { isMigration, unstable }: { isMigration: boolean; unstable: ReadonlySet<string> },
): Sending[] {
  const { name, span, target } = code;
  const receiver = target === undefined ? '' : textOf(target.span).slice(-100);
  const isConnection = IS_CONNECTION.test(receiver);
  const isInTransaction = /(tx[cn]?|transaction)$/i.test(receiver);
  const sure = isInTransaction && neverCommits(span.source) ? perhaps(now) : now;
  const when = isConnection || RUNS_AT_ONCE.test(name) ? sure : anyTime(now);
  if (usesBuilder(span.source) && isBuilderWrite(name) && target !== undefined)
    return [{ obstacle: `the query builder's \`${name}\``, span, when: now }];

  // Go's tests have `t.Run(name, function)`.
  const takesFunction = given.some(({ kind }) => kind === 'function');
  const isDriver = takesFunction
    ? false
    : isConnection
      ? IS_DRIVER_METHOD.test(name) || /^(write|query)$/.test(name)
      : IS_DRIVER_METHOD.test(name) &&
        target !== undefined &&
        mentionsNeo4j(span.source) &&
        !(/^run$/i.test(name) && IS_NO_CONNECTION.test(receiver));
  // Go puts a context first, and a driver after it.
  const position = !isDriver
    ? -1
    : name === 'ExecuteQuery'
      ? 2
      : name === 'Run' && given.length > 2 && /ctx|context/i.test(textOf(code.arguments[0].value.span))
        ? 1
        : 0;
  const named = code.arguments.flatMap((each, index) =>
    each.name === undefined ? [] : [[each.name, given[index]] as const],
  );
  const records = [...given, recordOf(named)].flatMap((each) =>
    each.kind === 'record' && each.isWhole ? [...each.fields].filter(([field]) => !unstable.has(field)) : [],
  );
  const more = {
    values: new Map(records),
    transaction: isInTransaction && connection?.kind === 'unknown' ? connection.span : undefined,
  };
  const handsOver = code.arguments.some(
    ({ value }) => value.kind === 'name' && IS_CONNECTION.test(value.name),
  );
  if (
    isMigration &&
    handsOver &&
    !isDriver &&
    !/close|end|release/i.test(name) &&
    given.every((each) => each.kind !== 'function' && textsIn(each).length === 0)
  )
    return [{ obstacle: `\`${name}\`, which is given the connection,`, span, when: now }];
  return given.flatMap((value, index): Sending[] => {
    if (isDriver && index !== position) return [];
    const isUnread = isDriver && optionsOf(value).some((each) => each.kind === 'unknown' && !each.isArgument);
    return [
      ...sendingsOfValue(value, when, { ...more, isSure: isDriver }),
      ...(isUnread
        ? [{ obstacle: 'a query whose text is not known', span: code.arguments[index].value.span, when }]
        : []),
    ];
  });
}
