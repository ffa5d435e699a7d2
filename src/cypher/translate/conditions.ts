/** When a condition is true and when it is false, in Cypher's logic of three values. */
import * as f from '../../logic/facts/formula.js';
import type { Value } from '../../logic/facts/formula.js';
import {
  compares,
  equal,
  equalsItself,
  hasType,
  isComposite,
  isNumeric,
  isOrderedNumber,
} from '../../logic/facts/values.js';
import { MIRRORED } from '../../logic/order.js';
import { type Comparison, isNumber } from '../../logic/values.js';
import type { Expression, ExpressionOf, LabelExpression } from '../parse/ast.js';
import { all, any, type Bounds, doubted, exactly, NEVER, opposite, some, UNKNOWN } from './bounds.js';
import { everyItem } from './collections.js';
import { hasEdgeType } from './graph.js';
import { doubtOf, fits, isMissing, isOfType, isOnly, kindOf, type Operand, stringIn } from './operand.js';
import { applied, ordered } from './operators.js';
import type { Reader, Truth } from './reader.js';
import { eachItem, hasAtLeast, selectionOf } from './selections.js';

const OPEN: Truth = { isTrue: UNKNOWN, isFalse: UNKNOWN };
const OPPOSITE = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
/** A count that is compared with a larger number is not looked into. */
const MAX_COUNT = 24n;

const negated = ({ isTrue, isFalse }: Truth): Truth => ({ isTrue: isFalse, isFalse: isTrue });
const twoValued = (isTrue: Bounds): Truth => ({ isTrue, isFalse: opposite(isTrue) });
const allOf = (parts: readonly Truth[]): Truth => ({
  isTrue: all(parts.map(({ isTrue }) => isTrue)),
  isFalse: any(parts.map(({ isFalse }) => isFalse)),
});
const anyOf = (parts: readonly Truth[]): Truth => negated(allOf(parts.map(negated)));

/** It is null if an operand is, and nothing else is known of it where one is in doubt. */
function strict(operands: readonly Operand[], isTrue: Bounds, isFalse: Bounds): Truth {
  const doubt = doubtOf(operands);
  if (doubt === f.FALSE) return { isTrue, isFalse };
  const arePresent = exactly(f.and(operands.map((each) => f.or([each.doubt, f.not(isMissing(each))]))));
  return {
    isTrue: all([arePresent, doubted(isTrue, doubt)]),
    isFalse: all([arePresent, doubted(isFalse, doubt)]),
  };
}

export function truthOf(reader: Reader, expression: Expression): Truth {
  switch (expression.kind) {
    case 'unary':
      if (expression.operator === 'not') return negated(reader.truth(expression.operand));
      if (expression.operator === 'isNull') {
        const given = reader.value(expression.operand);
        return twoValued(doubted(exactly(isMissing(given)), given.doubt));
      }
      break;
    case 'binary':
      return binary(reader, expression) ?? ofValue(reader, reader.value(expression));
    case 'hasLabels': {
      const given = reader.value(expression.target);
      reader.risk(f.not(fits(given, 'NODE', 'RELATIONSHIP')), given);
      const [has, isPresent] = [
        hasLabels(reader, given, expression.labels),
        exactly(f.not(isMissing(given))),
      ];
      return strict([given], all([isPresent, has]), all([isPresent, opposite(has)]));
    }
    case 'hasType': {
      const given = reader.value(expression.target);
      const { types, target } = expression;
      const truth = twoValued(doubted(any(types.map((type) => isOfWrittenType(given, type))), given.doubt));
      if (!types.every((type) => type.endsWith(' NOT NULL'))) return truth;
      return unlessIndexed(
        reader,
        target,
        truth,
        types.some((type) => /^(STRING|POINT)/.test(type)),
      );
    }
    case 'quantifier':
      return quantified(reader, expression);
    case 'subquery':
      if (expression.mode === 'exists') {
        const parts = expression.query.parts.map((clauses) => selectionOf(reader, clauses, expression));
        return twoValued(
          any(parts.map((part) => (part === undefined ? UNKNOWN : some(part.variables, part.bounds)))),
        );
      }
      break;
    default:
  }
  return ofValue(reader, reader.value(expression));
}

/** The server takes a list for a condition too, in some places. */
function ofValue(reader: Reader, given: Operand): Truth {
  const isOdd = f.not(fits(given, 'BOOLEAN'));
  reader.risk(isOdd, given);
  const [isTrue, isFalse] = [true, false].map((truth) => {
    const must = f.same(given.value, f.constant(truth));
    return isOdd === f.FALSE ? exactly(must) : { must, may: f.or([must, isOdd]) };
  });
  return strict([given], isTrue, isFalse);
}

function binary(reader: Reader, expression: ExpressionOf<'binary'>): Truth | undefined {
  const { operator, left, right } = expression;
  switch (operator) {
    case 'and':
    case 'or': {
      // A loop, since a chain is as deep as it is long.
      const parts: Expression[] = [];
      let first: Expression = expression;
      for (; first.kind === 'binary' && first.operator === operator; first = first.left)
        parts.push(first.right);
      return (operator === 'and' ? allOf : anyOf)(
        [first, ...parts.reverse()].map((part) => reader.truth(part)),
      );
    }
    case 'xor': {
      if (left.kind === 'binary' && left.operator === 'xor') return unknownTruth(reader, expression);
      const [one, other] = [reader.truth(left), reader.truth(right)];
      const differ = (second: Truth): Bounds =>
        any([all([one.isTrue, second.isFalse]), all([one.isFalse, second.isTrue])]);
      return { isTrue: differ(other), isFalse: differ(negated(other)) };
    }
    case '=':
    case '<>': {
      const truth =
        ofCount(reader, left, '=', right) ??
        ofCount(reader, right, '=', left) ??
        equality(reader.value(left), reader.value(right));
      return operator === '=' ? truth : negated(truth);
    }
    case '<':
    case '<=':
    case '>':
    case '>=':
      return (
        ofCount(reader, left, operator, right) ??
        ofCount(reader, right, MIRRORED[operator], left) ??
        comparison(reader, reader.value(left), operator, reader.value(right))
      );
    case 'in':
      return (
        isLabelOf(reader, left, right) ??
        unlessIndexed(reader, left, membership(reader, reader.value(left), reader.value(right)))
      );
    case 'startsWith':
    case 'endsWith':
    case 'contains':
    case '=~': {
      const sides = [reader.value(left), reader.value(right)];
      if (operator === '=~') reader.risk(f.TRUE);
      const result = applied(reader.builder, operator, [sides[0].value, sides[1].value]);
      return strict(sides, ...isEach(result));
    }
    default:
      return undefined;
  }
}

const isEach = (result: Value): [Bounds, Bounds] => [
  exactly(f.same(result, f.constant(true))),
  exactly(f.same(result, f.constant(false))),
];

function unknownTruth(reader: Reader, expression: Expression): Truth {
  reader.unknown(expression, 'when this condition holds');
  return OPEN;
}

const ATOMIC = ['NODE', 'RELATIONSHIP', 'STRING', 'BOOLEAN'] as const;

export function equality(left: Operand, right: Operand): Truth {
  const sides = [left, right];
  const arePresent = f.and(sides.map((side) => f.not(isMissing(side))));
  const isAtomic = sides.some((side) => isOnly(side, ...ATOMIC));
  const isTrue = isAtomic
    ? f.and([arePresent, f.same(left.value, right.value)])
    : equal(left.value, right.value);
  const may = f.and([arePresent, f.not(isTrue)]);
  // Two lists or maps with a null inside may compare as null.
  if (
    sides.some((side) => side.types?.every((type) => type !== 'LIST' && type !== 'MAP')) ||
    sides.every((side) => side.isStorable)
  )
    return strict(sides, exactly(isTrue), exactly(may));
  const areOpen = f.and([
    ...sides.map(({ value }) => isComposite(value)),
    f.or(sides.map(({ value }) => f.not(equalsItself(value)))),
  ]);
  return strict(sides, exactly(isTrue), { must: f.and([may, f.not(areOpen)]), may });
}

/** The planner may turn `NOT a < b` into `a >= b`, and those differ for NaN. */
function comparison(reader: Reader, left: Operand, operator: Comparison, right: Operand): Truth {
  const bound = right.value.kind === 'constant' ? (right.value.value ?? undefined) : undefined;
  if (left.value.kind === 'constant' && right.value.kind !== 'constant')
    return comparison(reader, right, MIRRORED[operator], left);
  const sides = [left, right];
  if (sides.some(({ value }) => value.kind === 'constant' && Number.isNaN(value.value)))
    return strict(sides, UNKNOWN, UNKNOWN);
  const isNaN = f.or(
    sides.map((side) =>
      side.value.kind === 'constant' || side.types?.every((type) => type !== 'FLOAT' && type !== 'LIST')
        ? f.FALSE
        : isNumber(bound)
          ? f.and([isNumeric(side.value), f.not(isOrderedNumber(side.value))])
          : f.and([f.isPresent(side.value), f.not(equalsItself(side.value))]),
    ),
  );
  const [isTrue, isFalse] = isNumber(bound)
    ? [operator, OPPOSITE[operator]].map((each) => exactly(compares(left.value, each, bound)))
    : isEach(ordered(reader.builder, operator, left.value, right.value));
  return strict(sides, isTrue, doubted(isFalse, isNaN));
}

/** `COUNT { … } > 1` and the like. */
function ofCount(
  reader: Reader,
  counted: Expression,
  operator: Comparison | '=',
  limit: Expression,
): Truth | undefined {
  const inner = counted.kind === 'function' && counted.name === 'size' ? counted.arguments.at(0) : counted;
  if (inner?.kind !== 'subquery' || inner.mode === 'exists' || inner.query.parts.length > 1) return undefined;
  if (inner === counted && inner.mode !== 'count') return undefined;
  if (limit.kind !== 'literal' || typeof limit.value !== 'bigint' || limit.value > MAX_COUNT)
    return undefined;
  const selection = selectionOf(reader, inner.query.parts[0], inner);
  if (selection === undefined) return OPEN;
  const [reaches, exceeds] = [0, 1].map((more) => hasAtLeast(Number(limit.value) + more, selection));
  const ways = { '>=': reaches, '>': exceeds, '<': opposite(reaches), '<=': opposite(exceeds) };
  return twoValued(operator === '=' ? all([reaches, opposite(exceeds)]) : ways[operator]);
}

/** `'A' IN labels(n)`. */
function isLabelOf(reader: Reader, name: Expression, list: Expression): Truth | undefined {
  if (list.kind !== 'function' || list.name !== 'labels' || list.arguments.length !== 1) return undefined;
  const [label, node] = [stringIn(reader.value(name)), reader.value(list.arguments[0])];
  if (label === undefined || kindOf(node) !== 'node') return undefined;
  reader.risk(reader.mayBeDeleted(node));
  const [has, isPresent] = [reader.hasLabel(node, label), exactly(f.not(isMissing(node)))];
  return strict([node], all([isPresent, has]), all([isPresent, opposite(has)]));
}

/**
 * `NOT n.k IN []` and `n.k IS NOT :: FLOAT NOT NULL` are true of a node without the key, but a scan of an index misses
 * that node. With `hasOwnIndex` for the type, as strings and points have, it misses the nodes with other types too.
 */
function unlessIndexed(
  reader: Reader,
  read: Expression,
  { isTrue, isFalse }: Truth,
  hasOwnIndex = false,
): Truth {
  if ((read.kind !== 'property' && read.kind !== 'index') || !reader.value(read.target).seeks)
    return { isTrue, isFalse };
  const must = hasOwnIndex ? f.FALSE : f.and([isFalse.must, f.not(isMissing(reader.value(read)))]);
  return { isTrue, isFalse: { ...isFalse, must } };
}

function membership(reader: Reader, wanted: Operand, list: Operand): Truth {
  if (list.items !== undefined) return anyOf(list.items.map((item) => equality(wanted, item)));
  const isOdd = f.not(fits(list, 'LIST'));
  reader.risk(isOdd, list);
  const { variables, bounds, item } = eachItem(list);
  const each = equality(wanted, { ...item, doubt: f.FALSE });
  const isTrue = some(variables, all([bounds, each.isTrue]));
  const isFalse = all([
    exactly(f.not(isMissing(list))),
    opposite(some(variables, all([bounds, opposite(each.isFalse)]))),
  ]);
  return strict([list], isTrue, isFalse);
}

function quantified(reader: Reader, expression: ExpressionOf<'quantifier'>): Truth {
  const { quantifier, variable, where } = expression;
  if (quantifier === 'single') return unknownTruth(reader, expression);
  const list = reader.value(expression.list);
  reader.risk(f.not(fits(list, 'LIST')), list);
  const { variables, bounds, item } = eachItem(list);
  const inner = reader
    .where(bounds.may)
    .binding(variable, { ...item, doubt: f.FALSE })
    .truth(where);
  const sought = quantifier === 'all' ? negated(inner) : inner;
  const isFound = some(variables, all([bounds, sought.isTrue]));
  const isAbsent = all([
    exactly(f.not(isMissing(list))),
    opposite(some(variables, all([bounds, opposite(sought.isFalse)]))),
  ]);
  const found = strict([list], isFound, isAbsent);
  return quantifier === 'any' ? found : negated(found);
}

function isOfWrittenType(given: Operand, written: string): Bounds {
  const type = written.replace(/ NOT NULL$/, '');
  const orNull = (bounds: Bounds): Bounds =>
    any([bounds, exactly(type === written ? isMissing(given) : f.FALSE)]);
  if (type === 'NOTHING') return NEVER;
  if (type === 'NULL') return orNull(NEVER);
  if (type === 'ANY') return orNull(exactly(f.not(isMissing(given))));
  if (['PROPERTY VALUE', 'VECTOR', 'UUID'].includes(type)) return UNKNOWN;
  const itemType = /^LIST<(.*)>$/.exec(type)?.[1];
  if (itemType === undefined) {
    // Whether a node or an edge is a map depends on the release.
    const is = isOfType(given, type);
    return orNull(
      type === 'MAP' ? { must: is, may: isOfType(given, 'MAP', 'NODE', 'RELATIONSHIP') } : exactly(is),
    );
  }
  const isList = isOfType(given, 'LIST');
  if (itemType === 'ANY') return orNull(exactly(isList));
  if (!/^(STRING|INTEGER|FLOAT|BOOLEAN)( NOT NULL)?$/.test(itemType))
    return orNull({ must: f.FALSE, may: isList });
  const allowed = itemType.endsWith('NULL') ? [itemType.split(' ')[0]] : [itemType, 'NULL'];
  // An empty list may have the type that it was stored with.
  const may = f.and([isList, everyItem(given.value, (item) => hasType(item, ...allowed))]);
  return orNull({ must: f.and([may, f.not(everyItem(given.value, () => f.FALSE))]), may });
}

/** Of a value that is not null. */
export function hasLabels(reader: Reader, given: Operand, labels: LabelExpression): Bounds {
  const kind = kindOf(given);
  switch (labels.kind) {
    case 'name': {
      const name = typeof labels.name === 'string' ? labels.name : stringIn(reader.value(labels.name));
      if (name === undefined) {
        reader.risk(f.TRUE);
        reader.builder.approximate('a computed label or type');
        return UNKNOWN;
      }
      const asEdge = (): Bounds =>
        doubted(exactly(hasEdgeType(given.value, name)), reader.mayBeDeleted(given));
      if (kind !== undefined) return kind === 'node' ? reader.hasLabel(given, name) : asEdge();
      const isEdge = exactly(isOfType(given, 'RELATIONSHIP'));
      return any([all([isEdge, asEdge()]), all([opposite(isEdge), reader.hasLabel(given, name)])]);
    }
    case 'any':
      reader.risk(reader.mayBeDeleted(given));
      return kind === 'edge' ? doubted(exactly(f.TRUE), reader.mayBeDeleted(given)) : UNKNOWN;
    case 'not':
      return opposite(hasLabels(reader, given, labels.operand));
    default:
      return (labels.kind === 'and' ? all : any)(
        labels.operands.map((inner) => hasLabels(reader, given, inner)),
      );
  }
}
