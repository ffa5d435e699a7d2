/** What the declared type of a parameter says of its value. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import { equalsItself, hasType, passes } from '../../logic/facts/values.js';
import type { ParameterType } from '../../logic/parameter-types.js';
import { CYPHER_TYPES } from '../../logic/values.js';
import type { TypeName } from '../server/functions/signature.js';
import { everyItem } from './collections.js';
import type { History } from './history.js';
import { ofTypes, type Traits } from './operand.js';

const typesOf = (type: ParameterType): readonly TypeName[] =>
  type.kind === 'value' ? CYPHER_TYPES[type.type] : [type.kind === 'list' ? 'LIST' : 'MAP'];

export function hasDeclaredType(value: Value, type: ParameterType, history: History): Formula {
  const inside =
    type.kind === 'list'
      ? [everyItem(value, (item) => hasDeclaredType(item, type.item, history))]
      : type.kind === 'map'
        ? [...type.fields].map(([key, field]) =>
            hasDeclaredType(history.initialProperty(key).of([value]), field, history),
          )
        : [
            type.known?.equalsItself ? equalsItself(value) : f.TRUE,
            ...(type.known?.agreed ?? []).map(({ test, holds }) =>
              holds ? passes(test, value) : f.not(passes(test, value)),
            ),
          ];
  return f.or([
    type.mayBeNull ? f.isNull(value) : f.FALSE,
    f.and([hasType(value, ...typesOf(type)), ...inside]),
  ]);
}

export function declaredTraits(type: ParameterType | undefined): Traits {
  if (type === undefined) return { isPlain: true };
  const item = type.kind === 'list' ? declaredTraits(type.item) : undefined;
  return { ...ofTypes(typesOf(type)), isPlain: true, isNeverNull: !type.mayBeNull, item };
}
