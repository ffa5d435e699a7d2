/** apoc.atomic.*, which compute a property from its old value, and fail if there is none. */
import { InputProblem } from '../../../logic/errors.js';
import { MAX_INTEGER, MIN_INTEGER } from '../../../logic/values.js';
import type { Expression } from '../../parse/ast.js';
import { Cursor } from '../../parse/cursor.js';
import { parseExpression, stringOf } from '../../parse/expressions.js';
import { columnsOf } from '../../parse/scopes.js';
import { syntaxIn } from '../../parse/walk.js';
import type { Behaviour } from './behaviour.js';
import { expanded, type Expansion, failIf } from './expansion.js';
import { parametersIn, type Procedure, queryOf, unknown } from './syntax.js';

const FIELDS = ['container', 'property', 'oldValue', 'newValue'];

const taking = (types: string): string => `ANY, STRING, ${types}, INTEGER=`;

/** `value` and `errors` may use `oldValue`, and `n` for the container. `old` gives `oldValue` from `stored`. */
function rewrite(
  expansion: Expansion,
  value: string,
  errors: readonly string[] = [],
  old?: string,
): Behaviour {
  const [container, key] = expansion.arguments;
  const entity = expansion.typed(container, 'NODE NOT NULL | RELATIONSHIP NOT NULL');
  const place = `n${expansion.key(key)}`;
  const read = old === undefined ? `${place} AS oldValue` : `${place} AS stored WITH *, ${old} AS oldValue`;
  return expansion.query(`WITH *, ${entity} AS n WITH *, ${read} ${failIf('oldValue IS NULL')}
    ${failIf(...errors)} WITH *, ${value} AS newValue ${failIf('newValue IS NULL')} SET ${place} = newValue
    RETURN n AS container, ${expansion.bind(key)} AS property, oldValue, newValue`);
}

/** The result has the type of the old value, and an integer wraps around where Cypher would raise an error. */
const arithmetic = (operator: '+' | '-'): Procedure =>
  expanded(taking('INTEGER | FLOAT'), FIELDS, (expansion, _container, _key, amount) => {
    const known = amount.kind === 'literal' && typeof amount.value === 'bigint' ? amount.value : undefined;
    const given =
      known === undefined
        ? expansion.typed(amount, 'INTEGER NOT NULL | FLOAT NOT NULL')
        : expansion.bind(amount);
    const step = known === undefined ? `toInteger(${given})` : given;
    const [inverse, rises, falls] = operator === '+' ? ['-', '>', '<'] : ['+', '<', '>'];
    const plain = `oldValue ${operator} ${step}`;
    const [least, most] = [`(${MIN_INTEGER})`, `${MAX_INTEGER}`];
    const up = `CASE WHEN oldValue > ${most} ${inverse} ${step}
      THEN (oldValue + ${least}) ${operator} (${step} ${operator} ${least}) ELSE ${plain} END`;
    const down = `CASE WHEN oldValue < ${least} ${inverse} ${step}
      THEN (oldValue - ${least}) ${operator} (${step} ${inverse} ${least}) ELSE ${plain} END`;
    const whole =
      known === undefined || known === 0n
        ? `CASE WHEN ${step} ${rises} 0 THEN ${up} WHEN ${step} ${falls} 0 THEN ${down} ELSE oldValue END`
        : known > 0n === (operator === '+')
          ? up
          : down;
    const value = `CASE WHEN oldValue IS :: INTEGER THEN ${whole} ELSE oldValue ${operator} ${given} END`;
    return rewrite(expansion, value, ['NOT oldValue IS :: INTEGER | FLOAT']);
  });

/** Java's text for an array names its address, which is as good as chance. */
const AS_TEXT = `CASE WHEN stored IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN toString(stored) ELSE toString(rand()) END`;

const concat = expanded(taking('STRING'), FIELDS, (expansion, _container, _key, suffix) =>
  rewrite(expansion, `oldValue + ${expansion.string(suffix)}`, [], AS_TEXT),
);

const insert = expanded(taking('INTEGER, ANY'), FIELDS, (expansion, _container, _key, position, item) => {
  const [given, added] = [expansion.integer(position), expansion.bind(item)];
  const items = '([] + oldValue)';
  // A position beyond the end is the end, and of a negative one APOC takes the last 32 bits.
  const at = `CASE WHEN ${given} < 0 THEN (${given} % ${2 ** 32} + ${2 ** 32}) % ${2 ** 32}
    WHEN ${given} > size(${items}) THEN size(${items}) ELSE ${given} END`;
  const isOtherType = `(${items} <> [] AND valueType(${items}[0]) <> valueType(${added}))`;
  return rewrite(expansion, `${items}[..${at}] + [${added}] + ${items}[${at}..]`, [
    `${at} > size(${items})`,
    isOtherType,
  ]);
});

const remove = expanded(taking('INTEGER'), FIELDS, (expansion, _container, _key, position) => {
  const at = expansion.integer(position);
  const isOutside = `CASE WHEN oldValue IS :: LIST<ANY> THEN ${at} < 0 OR ${at} >= size(oldValue) ELSE true END`;
  return rewrite(expansion, `oldValue[..${at}] + oldValue[${at} + 1..]`, [isOutside]);
});

/** The text of an expression about `n` alone. APOC pastes it after `=`, where it could go on with other clauses. */
function operationIn(argument: Expression): string | undefined {
  const text = stringOf(argument);
  if (text === undefined) return undefined;
  try {
    const cursor = new Cursor(text, () => argument.span);
    const parts = syntaxIn(parseExpression(cursor));
    if (cursor.peek().kind !== 'end' || parts.some(({ kind }) => kind === 'subquery')) return undefined;
    const query = queryOf(`SET n.key = ${text}`, argument.span);
    return columnsOf(query, ['n']) !== undefined && parametersIn(query).length === 0 ? text : undefined;
  } catch (error) {
    if (error instanceof InputProblem) return undefined;
    throw error;
  }
}

const update = expanded(taking('STRING'), FIELDS, (expansion, _container, _key, operation) => {
  const text = operationIn(operation);
  return text === undefined
    ? unknown(expansion.call, 'an operation that is not written out as one expression')
    : rewrite(expansion, `(${text}\n)`);
});

export const ATOMIC: Readonly<Record<string, Procedure>> = {
  'apoc.atomic.add': arithmetic('+'),
  'apoc.atomic.subtract': arithmetic('-'),
  'apoc.atomic.concat': concat,
  'apoc.atomic.insert': insert,
  'apoc.atomic.remove': remove,
  'apoc.atomic.update': update,
};
