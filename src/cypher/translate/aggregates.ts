/** The value of an aggregate for a group. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import { compares, hasType, isNumeric } from '../../logic/facts/values.js';
import type { FunctionCall } from '../parse/children.js';
import { type Bounds, exactly } from './bounds.js';
import { areGrouped, everyItem, HAS_ITEM, ITEM, position, someItem } from './collections.js';
import { RANGES } from './graph.js';
import { meaning } from './meaning.js';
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
        distinct ? setFacts : listFacts,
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

  /** Each item is from a row of its own, and each row has its item. */
  function listFacts(own: Value): Formula[] {
    const [index, { keys }] = [position(), groups.table];
    const collected = { kind: 'collected', list: own, variables, members, item: value } as const;
    const rowAt = variables.map(({ name }, at) =>
      meaning(new Mapping(`${name}At`, [...keys, index]), { ...collected, index: at }),
    );
    const place = meaning(new Mapping('positionOf', [...keys, ...variables]), collected).of();
    const row = f.substitution(
      variables,
      rowAt.map((key) => key.of()),
    );
    const isFromRow = row.formula(
      f.and([members, f.same(value, ITEM.of([own, index])), f.same(place, index)]),
    );
    const hasPlace = f.and([
      HAS_ITEM.of([own, place]),
      f.allSame(
        rowAt.map((key) => key.of([...keys, place])),
        variables,
      ),
    ]);
    return [
      f.forAll([index], f.implies(HAS_ITEM.of([own, index]), isFromRow)),
      f.forAll(variables, f.implies(members, hasPlace)),
    ];
  }

  function setFacts(own: Value): Formula[] {
    const [first, second] = [position(), position('j')];
    const areTwo = f.and([
      HAS_ITEM.of([own, first]),
      HAS_ITEM.of([own, second]),
      f.not(f.same(first, second)),
    ]);
    const isIt = (item: Value): Formula =>
      kindOf(argument) === undefined ? areGrouped(item, value).may : f.same(item, value);
    return [
      everyItem(own, (item) => someMember(f.same(value, item))),
      f.forAll(variables, f.implies(members, someItem(own, isIt))),
      f.forAll(
        [first, second],
        f.implies(areTwo, f.not(areGrouped(ITEM.of([own, first]), ITEM.of([own, second])).must)),
      ),
    ];
  }
}
