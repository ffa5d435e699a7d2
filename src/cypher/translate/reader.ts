/** How the rows of one table see the graph at one place of the file. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, type Value } from '../../logic/facts/formula.js';
import { hasType } from '../../logic/facts/values.js';
import type { Expression } from '../parse/ast.js';
import { type Bounds, exactly } from './bounds.js';
import type { Builder } from './builder.js';
import type { EntityKind } from './graph.js';
import { changesExistence } from './history.js';
import type { Aspect, Difference, Place } from './interference.js';
import { choosers, meaning } from './meaning.js';
import {
  type Frame,
  isMissing,
  type Joined,
  kindOf,
  type Operand,
  operand,
  PROPERTY_VALUE,
  type Scope,
  type Traits,
} from './operand.js';
import { sourcesOf } from './sources.js';
import type { Names, Table } from './writes.js';

/** The ways into the other parts of the translation, which an expression and a query need of each other. */
export interface Grammar {
  value(reader: Reader, expression: Expression): Operand;
  truth(reader: Reader, expression: Expression): Truth;
}

/** Where a condition is neither, it is null. */
export interface Truth {
  readonly isTrue: Bounds;
  readonly isFalse: Bounds;
}

interface Situation {
  readonly builder: Builder;
  readonly grammar: Grammar;
  readonly place: Place;
  /** The rows that evaluate the expression. Inside a condition, some more, and other variables may be free. */
  readonly table: Table;
  readonly joined: Joined;
  /** In a test of a pattern or a WHERE: what is known of each value that it mentions, wherever the planner makes it. */
  readonly reached: ReadonlyMap<Value, Formula>;
  readonly scope: Scope;
  readonly parameter: Frame['parameter'];
  /**
   * A row evaluates a value once, so one that is not known can be a symbol of its own. A part of a condition may be
   * evaluated at any time, or never, so there it gets a doubt instead.
   */
  readonly isCondition: boolean;
  readonly aggregates?: ReadonlyMap<Expression, Operand>;
  /** The number of writes before the transaction. */
  readonly committed: number;
  readonly thresholds: readonly number[];
}

export class Reader {
  constructor(readonly situation: Situation) {}

  static of(builder: Builder, grammar: Grammar, { table, joined, scope, parameter }: Frame): Reader {
    const [place, committed] = [builder.placeOf(table.keys), builder.transaction.writes];
    return new Reader({
      builder,
      grammar,
      place,
      table,
      joined: joined ?? { given: table.holds },
      reached: new Map(),
      scope,
      parameter,
      isCondition: false,
      committed,
      thresholds: builder.thresholds,
    });
  }

  get builder(): Builder {
    return this.situation.builder;
  }

  get scope(): Scope {
    return this.situation.scope;
  }

  with(changes: Partial<Situation>): Reader {
    return new Reader({ ...this.situation, ...changes });
  }

  /** For the rows that satisfy the condition. */
  where(condition: Formula): Reader {
    const { keys, holds } = this.situation.table;
    return condition === f.TRUE ? this : this.with({ table: { keys, holds: f.and([holds, condition]) } });
  }

  binding(name: string, value: Operand): Reader {
    return this.with({ scope: new Map(this.scope).set(name, value) });
  }

  get inCondition(): Reader {
    return this.situation.isCondition ? this : this.with({ isCondition: true });
  }

  /** For a read that the planner overlooks. */
  get unseen(): Reader {
    return this.with({ place: { ...this.situation.place, turns: [], isUnseen: true } });
  }

  value(expression: Expression): Operand {
    return this.situation.grammar.value(this, expression);
  }

  truth(expression: Expression): Truth {
    return this.situation.grammar.truth(this.inCondition, expression);
  }

  /** The expression may raise an error where this holds, or where one of the operands is in doubt. */
  risk(condition: Formula, ...operands: readonly Operand[]): void {
    if (condition === f.FALSE) return;
    const { table, reached } = this.situation;
    const fails = f.or([condition, ...operands.map(({ doubt }) => doubt)]);
    const isUsed = (each: f.Variable): boolean =>
      fails.free.includes(each) || table.holds.free.includes(each);
    const known = [...reached].flatMap(([value, formula]) => (value.free.some(isUsed) ? formula : []));
    this.builder.risk({ keys: table.keys, holds: f.and([table.holds, ...known]) }, fails);
  }

  /** The value that the expression has in each row, of which only the traits and the facts are known. */
  recorded(
    expression: Expression,
    traits: Traits,
    describe: (own: Value) => readonly Formula[] = () => [],
    key?: string,
    isTruth = false,
  ): Operand {
    const { table, isCondition } = this.situation;
    if (isCondition) return operand(f.NULL, { ...traits, isNeverNull: false }, f.TRUE);
    const symbol: Mapping = new Mapping(key === undefined ? 'value' : `read.${key}`, table.keys, () => ({
      facts: [
        f.implies(table.holds, f.and([...factsOfTraits(symbol.of(), traits), ...describe(symbol.of())])),
      ],
    }));
    return operand(meaning(symbol, { kind: 'value', expression, key, isTruth }).of(), traits);
  }

  /** An expression that is not looked into. `what` names it for the user. */
  unknown(expression: Expression, what: string, traits: Traits = {}): Operand {
    this.builder.approximate(what, expression.span);
    this.risk(f.TRUE);
    return this.recorded(expression, traits);
  }

  /** A value that is this one unless the doubt holds. */
  unless(doubt: Formula, expression: Expression, usual: Operand): Operand {
    if (doubt === f.FALSE) return usual;
    if (this.situation.isCondition) return { ...usual, doubt: f.or([usual.doubt, doubt]) };
    return this.recorded(expression, { ...usual, isNeverNull: false }, (own) => [
      f.or([doubt, f.same(own, usual.value)]),
    ]);
  }

  /** A read of what is deleted fails, and the server may read a property before any row needs it. */
  riskOfReading(given: Operand): void {
    const isEarlier = [true, false].some((isDetached) => this.mayBeDeleted(given, isDetached) !== f.FALSE);
    if (isEarlier) this.builder.risks.push(f.TRUE);
    else this.risk(this.mayBeDeleted(given));
  }

  /** Whether a scan finds it. */
  isAlive(entity: EntityKind, value: Value, types?: Names): Bounds {
    const { history } = this.builder;
    return this.seen({ kind: 'existence', entity, types }, value, (count, each) =>
      history.isAlive(count, entity, each, types),
    );
  }

  /** Whether it may have been deleted since it was found. What is read of it then depends on the server's plan. */
  mayBeDeleted(given: Operand, isDetached?: boolean): Formula {
    if (given.isPlain === true) return f.FALSE;
    const { place, committed } = this.situation;
    const { history } = this.builder;
    const kinds = kindOf(given) === undefined ? (['node', 'edge'] as const) : [kindOf(given) as EntityKind];
    const writes = history.writes.slice(Math.max(given.aliveAt ?? 0, committed), place.count);
    return f.or(
      kinds.flatMap((entity) => {
        const types = entity === 'edge' ? given.edgeTypes : undefined;
        const earlier = writes.flatMap((write) =>
          write.kind === 'delete' &&
          changesExistence(write, entity, types) &&
          (isDetached ?? write.detaches) === write.detaches
            ? history.deletes(write, entity, given.value)
            : [],
        );
        if (isDetached !== undefined) return earlier;
        // The planner does not protect what comes out of a list or a map from a later DELETE.
        const reader = given.isDirect === true ? this.sinceFinding(given) : this.unseen;
        return [...earlier, reader.isRemovedByOthers(entity, given.value, types)];
      }),
    );
  }

  /** Whether another thread deletes it, before this read or after. */
  isRemovedByOthers(entity: EntityKind, value: Value, types: Names): Formula {
    return this.differs({ kind: 'existence', entity, types }, value, 'removal');
  }

  /** Threads that run one after another cannot delete an edge between the finding of it and a read in the same thread. */
  private sinceFinding({ value }: Operand): Reader {
    const { place } = this.situation;
    if (value.kind !== 'variable' || !('direction' in (choosers.get(value) ?? {}))) return this;
    const regions = place.regions.filter(
      ({ turns, first, isScanning }) =>
        isScanning === true || turns?.first !== first || turns.keys.includes(value),
    );
    return this.with({ place: { ...place, regions } });
  }

  hasLabel(node: Operand, label: string): Bounds {
    const after = (count: number, each: Value): Formula => this.builder.history.hasLabel(count, each, label);
    const [seen, deleted] = [
      this.seen({ kind: 'label', name: label }, node.value, after),
      this.mayBeDeleted(node),
    ];
    // A deleted node may be seen without its labels, but never with others.
    return deleted === f.FALSE ? seen : { must: f.and([seen.must, f.not(deleted)]), may: seen.may };
  }

  /** The property after the writes before it in the text, and when another value may be read. */
  usualProperty(target: Operand, key: string): { value: Value; interfered: Formula; deleted: Formula } {
    const { history } = this.builder;
    if (target.isPlain === true || target.types?.every((type) => type !== 'NODE' && type !== 'RELATIONSHIP'))
      return {
        value: history.initialProperty(key).of([target.value]),
        interfered: f.FALSE,
        deleted: f.FALSE,
      };
    const entity = kindOf(target);
    return {
      value: history.propertyOf(this.situation.place.count, entity, target.value, key),
      interfered: this.differs({ kind: 'property', entity, name: key }, target.value, 'loss'),
      deleted: this.mayBeDeleted(target),
    };
  }

  /** Whether a row may write the key while a scan for it is still open. */
  isRewritten(target: Operand, key: string): boolean {
    const { place } = this.situation;
    const subject = { kind: 'property', entity: kindOf(target), name: key } as const;
    const regions = place.regions.filter(({ isScanning }) => isScanning === true);
    return this.builder.interference.at({ ...place, regions, keys: [] }, subject, ENTITY, 'loss') !== f.FALSE;
  }

  /** `source` is the expression that gave the target. */
  property(target: Operand, key: string, source: Expression): Operand {
    const { value, interfered, deleted } = this.usualProperty(target, key);
    const isEntity = target.types?.every((type) => type === 'NODE' || type === 'RELATIONSHIP') === true;
    const traits = isEntity ? PROPERTY_VALUE : { isPlain: target.isPlain };
    const doubt = f.or([interfered, deleted]);
    if (doubt === f.FALSE || this.situation.isCondition)
      return operand(value, traits, f.or([target.doubt, doubt]));
    const read: Operand = this.recorded(
      source,
      traits,
      (own) => [
        f.or([doubt, f.same(own, value)]),
        f.implies(isMissing(target), f.isNull(own)),
        ...(interfered === f.FALSE
          ? []
          : sourcesOf(this.builder, this.situation.place, target, key, own).map((fact) =>
              f.or([deleted, fact]),
            )),
      ],
      key,
    );
    this.builder.interference.reads.push({
      key,
      place: this.situation.place,
      target,
      read,
      deleted,
      rows: this.situation.table,
    });
    return read;
  }

  private differs(subject: Aspect, value: Value, difference: Difference): Formula {
    return this.builder.interference.at(this.situation.place, subject, value, difference);
  }

  private seen(subject: Aspect, value: Value, after: (count: number, value: Value) => Formula): Bounds {
    const { place } = this.situation;
    const flat = after(place.count, value);
    const [gain, loss] = [this.differs(subject, value, 'gain'), this.differs(subject, value, 'loss')];
    if (gain === f.FALSE && loss === f.FALSE) return exactly(flat);
    const [isThere, isNot] = [true, false].map((truth) =>
      this.builder.interference.surely(place, subject, value, truth, after),
    );
    return {
      must: f.or([f.and([flat, f.not(loss)]), isThere]),
      may: f.and([f.or([flat, gain]), f.not(isNot)]),
    };
  }
}

const ENTITY = f.variable('x');

export function factsOfTraits(value: Value, { types, isNeverNull }: Traits): Formula[] {
  return [
    types === undefined ? f.TRUE : hasType(value, 'NULL', ...types),
    isNeverNull === true ? f.isPresent(value) : f.TRUE,
  ];
}
