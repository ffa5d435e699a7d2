/**
 * A translation as the steps of an action, for what works on node sets and paths: the tableau, preflight and
 * preconditions. Take a run that completes, and add to the graph before it the nodes that it creates, as spare nodes.
 * Then the unknowns have values with which the steps end in the same graph, as far as the words asked for go.
 */
import { getOrCreate } from '../../../logic/collections.js';
import * as f from '../../../logic/facts/formula.js';
import type { Formula, Value } from '../../../logic/facts/formula.js';
import { EDGE, NODE } from '../../../logic/facts/values.js';
import { OTHER_TYPE } from '../../../logic/names.js';
import type { AssignedValue, Span, Step } from '../../../logic/script.js';
import * as r from '../../../logic/simplify-roles.js';
import * as t from '../../../logic/terms.js';
import type { Concept, Role, Term } from '../../../logic/terms.js';
import { reads, symbol, type SymbolKind, symbolWrittenBy, vocabularyOf } from '../../../logic/vocabulary.js';
import { hasEdgeType, hasEnds } from '../graph.js';
import { setsKey } from '../history.js';
import type { Translation } from '../translate.js';
import { mayName, someRowHits, type Write, type WriteOf } from '../writes.js';
import { pairsOf } from './formulas.js';
import { Lowering, SPARE } from './lowering.js';

/** The labels, edge types and keys that the steps must get right. With `OTHER_TYPE`, the graph is
 * taken to have that type in the place of all that are not listed, so those of the file must be. */
export type Words = Readonly<Record<SymbolKind, readonly string[]>>;

const [x, y] = [f.variable('x', NODE), f.variable('y', NODE)];

export class Steps {
  readonly lowering: Lowering;
  /** Each of these keeps a set as it is before the run, for a later step. */
  private readonly snapshots: Step[] = [];
  private readonly changes: Step[] = [];
  private readonly written: string[] = [];
  private readonly copies = new Map<string, string>();
  private hasDeleted = false;

  constructor(
    private readonly translation: Translation,
    private readonly words: Words,
  ) {
    const { history, assumptions } = translation;
    this.lowering = new Lowering(history);
    for (const { formula, span } of assumptions) {
      const holds = this.lowering.concept(formula, x);
      if (holds !== t.ANY) this.snapshots.push({ kind: 'require', condition: t.every(t.ANY, holds), span });
    }
    const creating = history.writes.filter((write) => write.kind === 'create' && write.entity === 'node');
    if (creating.length > 0) this.createNodes(creating as WriteOf<'create'>[]);
    const deleting = history.writes
      .filter((write) => write.kind === 'delete')
      .filter(({ entity }) => entity !== 'node');
    // Where rows take turns, a deletion can reach an edge that a later clause creates.
    const isInTurns = deleting.some(({ threads }) =>
      [...threads.keys()].some(
        ({ exposesReads, writes }) => exposesReads && writes.some(({ kind }) => kind === 'create'),
      ),
    );
    for (const write of history.writes) {
      this.change(write);
      if (!isInTurns && write.kind === 'delete' && deleting.includes(write))
        this.deleteEdges([write], write.index + 1);
    }
    if (isInTurns) this.deleteEdges(deleting, history.writes.length);
    for (const write of history.writes)
      if (write.kind === 'delete' && write.entity !== 'edge')
        this.add({
          kind: 'delete',
          nodes: this.nodes(history.deletes(write, 'node', x), write.span),
          span: write.span,
        });
  }

  get all(): Step[] {
    return [...this.snapshots, ...this.changes];
  }

  private add(step: Step): void {
    if (('nodes' in step && step.nodes === t.NONE) || ('pairs' in step && step.pairs === t.NOWHERE)) return;
    this.changes.push(step);
    this.written.push(symbolWrittenBy(step) ?? '');
    this.hasDeleted ||= step.kind === 'delete';
  }

  private isStale(term: Term): boolean {
    const { symbols } = vocabularyOf(term);
    return (this.hasDeleted && term.size > 1) || this.written.some((word) => reads(symbols, word));
  }

  /** The formula is about the graph before the run, so a set that an earlier step may change is kept from then. */
  private nodes(formula: Formula, span: Span): Concept {
    const nodes = this.lowering.concept(formula, x);
    if (!this.isStale(nodes)) return nodes;
    const name = `\0${this.snapshots.length + 1}`;
    this.snapshots.push(
      { kind: 'label', name, change: 'remove', nodes: t.ANY, span },
      { kind: 'label', name, change: 'add', nodes, span },
    );
    return t.label(name);
  }

  private pairs(formula: Formula, span: Span): Role {
    const pairs = this.lowering.role(formula, x, y);
    if (!this.isStale(pairs)) return pairs;
    const name = `\0${this.snapshots.length + 1}`;
    this.snapshots.push(
      { kind: 'edge', name, change: 'remove', pairs: t.ANYWHERE, span },
      { kind: 'edge', name, change: 'add', pairs, span },
    );
    return t.edge(name);
  }

  private keyBefore(key: string, span: Span): string {
    if (!this.written.includes(symbol('key', key))) return key;
    return getOrCreate(this.copies, key, () => {
      this.snapshots.push({ kind: 'set', key: `\0${key}`, value: { kind: 'copy', key }, nodes: t.ANY, span });
      return `\0${key}`;
    });
  }

  /** What the spare nodes have in the graph before the run is replaced by what they are created with. */
  private createNodes(creating: readonly WriteOf<'create'>[]): void {
    const { words, translation } = this;
    const [{ span }] = creating;
    const bare: Step[] = [
      ...words.label.map((name): Step => ({ kind: 'label', name, change: 'remove', nodes: SPARE, span })),
      ...words.key.map((key): Step => ({ kind: 'set', key, value: { kind: 'null' }, nodes: SPARE, span })),
      ...words.edge.map((name): Step => ({
        kind: 'edge',
        name,
        change: 'remove',
        pairs: r.union([r.product(SPARE, t.ANY), r.product(t.ANY, SPARE)]),
        span,
      })),
    ];
    for (const step of bare) this.add(step);
    for (const write of creating) {
      const isMade =
        creating.length === 1 ? f.not(translation.history.isAlive(0, 'node', x)) : write.made.of([x]);
      const isNew = f.and([f.not(translation.history.isAlive(0, 'node', x)), isMade]);
      for (const name of words.label.filter((label) => mayName(write.names, label))) {
        const has = write.labelOf(x, name) ?? translation.history.initialLabel(name).of([x]);
        this.add({
          kind: 'label',
          name,
          change: 'add',
          nodes: this.nodes(f.and([isNew, has]), write.span),
          span: write.span,
        });
      }
      for (const key of words.key.filter((each) => mayName(write.keys, each)))
        this.set(
          key,
          isNew,
          write.propertyOf(x, key) ?? translation.history.initialProperty(key).of([x]),
          write.span,
        );
    }
  }

  private change(write: Write): void {
    const { history } = this.translation;
    const { span, index } = write;
    if (write.kind === 'label')
      for (const name of this.words.label.filter((label) => mayName(write.names, label))) {
        const after = history.hasLabel(index + 1, x, name);
        const isDefined = after.kind === 'holds' && after.symbol.theory.definition !== undefined;
        const changed = f.and([
          someRowHits(write, x, write.sets(name)),
          isDefined ? f.TRUE : write.isAdded ? after : f.not(after),
        ]);
        this.add({
          kind: 'label',
          name,
          change: write.isAdded ? 'add' : 'remove',
          nodes: this.nodes(changed, span),
          span,
        });
      }
    else if (write.kind === 'property')
      for (const key of this.words.key.filter((each) => setsKey(write, 'node', each))) {
        const after = history.propertyOf(index + 1, 'node', x, key);
        const { theory, parameters } = (after as Value & { kind: 'apply' }).symbol;
        const defined = theory.definition && f.substitution(parameters, [x]).value(theory.definition);
        this.set(
          key,
          someRowHits(write, x, write.entry(key).when),
          defined?.kind === 'choice' &&
            f.areAlike(defined.otherwise, history.propertyOf(index, 'node', x, key))
            ? defined.then
            : after,
          span,
        );
      }
    else if (write.kind === 'create' && write.entity === 'edge')
      for (const name of this.words.edge.filter((type) =>
        type === OTHER_TYPE ? this.mayBeOther(write.names) : mayName(write.names, type),
      )) {
        const edge = f.variable('e', EDGE);
        const isOfType = f.exists(
          [edge],
          f.and([hasEnds(edge, x, y), write.made.of([edge]), this.hasType(edge, name)]),
        );
        const pairs = this.pairs(
          write.names?.length === 1 ? pairsOf(write, x, y, 'joining') : isOfType,
          span,
        );
        this.add({ kind: 'edge', name, change: 'add', pairs, span });
      }
  }

  private mayBeOther(names: readonly string[] | undefined): boolean {
    return names?.some((name) => !this.words.edge.includes(name)) ?? true;
  }

  private hasType(edge: Value, type: string): Formula {
    return type === OTHER_TYPE
      ? f.not(f.or(this.words.edge.map((each) => (each === OTHER_TYPE ? f.FALSE : hasEdgeType(edge, each)))))
      : hasEdgeType(edge, type);
  }

  private set(key: string, where: Formula, value: Value, span: Span): void {
    const ways = this.lowering.outcomes(value) ?? [{ conditions: [], value }];
    for (const { conditions, value: written } of ways) {
      const nodes = this.nodes(f.and([where, ...conditions]), span);
      this.add({ kind: 'set', key, value: this.assigned(written, span), nodes, span });
    }
  }

  private assigned(value: Value, span: Span): AssignedValue {
    if (value.kind === 'constant')
      return value.value === null ? { kind: 'null' } : { kind: 'literal', value: value.value };
    const read = this.lowering.propertyIn(value);
    if (read !== undefined) return { kind: 'copy', key: this.keyBefore(read.key, span) };
    return { kind: 'copy', key: this.lowering.unknown({ nodes: [x], value }) };
  }

  /** A pair keeps its edge if any one of the parallel edges is left. */
  private deleteEdges(deleting: readonly WriteOf<'delete'>[], count: number): void {
    for (const type of this.words.edge) {
      const last = deleting.findLast(({ types }) =>
        type === OTHER_TYPE ? this.mayBeOther(types) : mayName(types, type),
      );
      if (last === undefined) continue;
      const edge = f.variable('e', EDGE);
      const isAlive = this.translation.history.isAlive(
        count,
        'edge',
        edge,
        type === OTHER_TYPE ? undefined : [type],
      );
      const kept = this.pairs(
        f.exists([edge], f.and([hasEnds(edge, x, y), this.hasType(edge, type), isAlive])),
        last.span,
      );
      this.add({
        kind: 'edge',
        name: type,
        change: 'remove',
        pairs: r.difference(t.edge(type), kept),
        span: last.span,
      });
    }
  }
}
