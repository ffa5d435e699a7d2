/** The value of an aggregate for a group. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import { canonical, compares, hasType, isNumeric } from '../../logic/facts/values.js';
import type { FunctionCall } from '../parse/children.js';
import { type Bounds, exactly } from './bounds.js';
import { areGrouped, contains, everyItem, HAS_ITEM, ITEM, position } from './collections.js';
import { RANGES } from './graph.js';
import { fits, isMissing, kindOf, literal, type Operand, orNull, traitsOf } from './operand.js';
import type { Groups } from './projection.js';
import type { Reader } from './reader.js';
import { COUNT, countFacts, hasAtLeast } from './selections.js';

/** `inRow` reads the argument for each row, and `inGroup` has the result. */
export function aggregate(inRow: Reader, inGroup: Reader, call: FunctionCall, groups: Groups): Operand {
  const { name, distinct, arguments: given } = call;
  if (given.length > 1) return inGroup.unknown(call, `the value of \`${name}\``);
  const argument = given.length === 0 ? literal(true) : inRow.value(given[0]);
  const { variables, member } = groups;
  const value = member.value(argument.value);
  const members = f.and([groups.members, f.not(member.formula(isMissing(argument)))]);
  const rows = { variables, bounds: exactly(members), isKeyed: true };
  const someMember = (test: Formula): Formula => f.exists(variables, f.and([members, test]));
  const isEmpty = f.not(someMember(f.TRUE));
  const each = (test: Formula): Formula => f.not(someMember(f.not(test)));
  const other = f.renaming(variables);

  switch (name) {
    case 'count':
      return inGroup.recorded(call, COUNT, (own) =>
        countFacts(inGroup, own, (count) => {
          const reached = hasAtLeast(count, rows);
          return distinct && count > 1 ? distinctValues(count, reached) : reached;
        }),
      );
    case 'collect':
    case 'collect_list': {
      const item = { ...traitsOf(argument), isNeverNull: true };
      return inGroup.recorded(
        call,
        { types: ['LIST'], isNeverNull: true, isPlain: argument.isPlain, item },
        listFacts,
      );
    }
    case 'min':
    case 'max':
      return inGroup.recorded(call, orNull(argument), (own) => [
        f.iff(isEmpty, f.isNull(own)),
        f.or([f.isNull(own), someMember(f.same(value, own))]),
      ]);
    case 'sum':
    case 'avg':
      inRow.risk(name === 'sum' ? f.TRUE : f.not(fits(argument, 'INTEGER', 'FLOAT')));
      return inGroup.recorded(
        call,
        {
          types: ['INTEGER', 'FLOAT', 'DURATION'],
          isStorable: true,
          isPlain: true,
          isNeverNull: name === 'sum',
        },
        (own) => [
          f.implies(each(isNumeric(value)), name === 'sum' ? isNumeric(own) : hasType(own, 'NULL', 'FLOAT')),
          ...(name === 'avg'
            ? [f.iff(isEmpty, f.isNull(own))]
            : [
                f.implies(each(hasType(value, 'INTEGER')), hasType(own, 'INTEGER')),
                f.implies(each(compares(value, '>=', 0n)), compares(own, '>=', 0n)),
                f.implies(isEmpty, f.same(own, f.constant(0n))),
              ]),
        ],
      );
    default:
      return inGroup.unknown(call, `the value of \`${name}\``);
  }

  function distinctValues(count: number, reached: Bounds): Bounds {
    const kind = kindOf(argument);
    if (kind !== undefined) {
      const entity = f.variable('x', RANGES[kind]);
      return exactly(f.atLeast(count, entity, someMember(f.same(value, entity))));
    }
    const areOne = areGrouped(value, other.value(value));
    const two = (same: Formula): Formula =>
      f.exists([...variables, ...other.variables], f.and([members, other.formula(members), f.not(same)]));
    return {
      must: count === 2 ? two(areOne.may) : f.FALSE,
      may: f.and([reached.may, two(areOne.must)]),
    };
  }

  /** Each item is from a row of its own. */
  function listFacts(own: Value): Formula[] {
    const [first, second] = [position(), position('j')];
    const [one, another] = [first, second].map((index) => ITEM.of([own, index]));
    const areTwo = f.and([
      HAS_ITEM.of([own, first]),
      HAS_ITEM.of([own, second]),
      f.not(f.same(first, second)),
    ]);
    const twoRows = f.exists(
      [...variables, ...other.variables],
      f.and([
        f.same(value, one),
        f.same(other.value(value), another),
        members,
        other.formula(members),
        f.not(f.allSame(variables, other.variables)),
      ]),
    );
    const isAmong =
      distinct && kindOf(argument) === undefined
        ? f.not(everyItem(own, (item) => f.not(f.same(canonical(item), canonical(value)))))
        : contains(own, value);
    return [
      everyItem(own, (item) => someMember(f.same(value, item))),
      f.forAll(variables, f.implies(members, isAmong)),
      f.forAll([first, second], f.implies(areTwo, distinct ? f.not(areGrouped(one, another).must) : twoRows)),
      distinct ? f.TRUE : f.implies(hasAtLeast(2, rows).must, HAS_ITEM.of([own, f.constant(1n)])),
    ];
  }
}
