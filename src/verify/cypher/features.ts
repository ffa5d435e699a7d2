/** What a run did, as a set of features. A run with a feature that no earlier one had has come somewhere new. */
import { type Datum, type Entity, Hidden, isList, Relationship, typeName } from '../../cypher/run/data.js';
import type { CypherRun } from '../../cypher/run/outcome.js';
import type { TraceEvent } from '../../cypher/run/trace.js';
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import { blamedNodes } from '../../logic/expand.js';
import * as t from '../../logic/terms.js';
import type { Concept, Statement } from '../../logic/terms.js';
import { subtermsBottomUp } from '../../logic/traverse.js';

/** A run as the search sees it. */
export interface Watched {
  readonly before: Graph;
  readonly trace: readonly TraceEvent[];
  /** The graph after each statement that completed. */
  readonly states: readonly Graph[];
  readonly outcome: CypherRun;
}

/** Each feature with how much it has to do with the goal. */
export type Features = ReadonlyMap<string, number>;

const [OF_THE_FILE, OF_THE_GOAL, OF_A_BREACH] = [1, 4, 16];
const MAX_CONCEPTS = 16;
/** More rows than this count as this many. */
const MANY = 3;

/** The parts of the goal that may hold at one node and not at another. */
export function conceptsOf(goal: Statement): Concept[] {
  const roles = subtermsBottomUp([goal]).filter((term) => term.kind === 'edge' || term.kind === 'tested');
  const ends = roles.flatMap((role) => [t.some(role, t.ANY), t.some(t.inverse(role), t.ANY)]);
  return subtermsBottomUp([goal, blamedNodes(goal), ...ends])
    .filter(t.isConcept)
    .filter((concept) => concept.kind !== 'not' && concept !== t.ANY && concept !== t.NONE)
    .slice(0, MAX_CONCEPTS);
}

export class FeatureReader {
  private readonly ids = new Map<object, number>();
  private readonly concepts: readonly Concept[];

  constructor(
    private readonly goal: Statement,
    /** The labels, types and keys of the goal. */
    private readonly words: ReadonlySet<string>,
    private readonly pace: (work: number) => void,
  ) {
    this.concepts = conceptsOf(goal);
  }

  of({ before, trace, states, outcome }: Watched): Features {
    const features = new Map<string, number>();
    // To come somewhere and complete is more than to come there and fail.
    const ending = outcome.kind === 'completed' ? '' : '!';
    const add = (feature: string, weight: number): unknown => features.set(ending + feature, weight);
    if (outcome.kind !== 'completed') add(`${outcome.kind} ${outcome.span.start}`, OF_THE_FILE);
    const first = this.profilesOf(before, new Evaluator(before, this.pace));
    this.readTrace(trace, [...first.values()], add);
    let last = before;
    states.forEach((state, at) => {
      if (state === last) return;
      const now = new Evaluator((last = state), this.pace, before);
      const profiles = this.profilesOf(state, now);
      for (const node of new Set([...before.nodes, ...state.nodes]))
        if (first.get(node) !== profiles.get(node))
          add(`state ${at} ${first.get(node)} ${profiles.get(node)}`, OF_THE_GOAL);
      if (!now.holds(this.goal)) add(`broken ${at}`, OF_A_BREACH);
    });
    return features;
  }

  /** For each node, which of the concepts hold there. */
  private profilesOf(graph: Graph, now: Evaluator): Map<number, number> {
    const profiles = new Map([...graph.nodes].map((node) => [node, 0]));
    this.concepts.forEach((concept, bit) => {
      for (const node of now.nodes(concept)) profiles.set(node, (profiles.get(node) ?? 0) | (1 << bit));
    });
    return profiles;
  }

  /** `profiles` are those of the nodes before the run, by their serials. */
  private readTrace(
    trace: readonly TraceEvent[],
    profiles: readonly number[],
    add: (feature: string, weight: number) => void,
  ): void {
    const counts = new Map<string, number>();
    const count = (feature: string, weight: number): void => {
      const earlier = counts.get(feature) ?? 0;
      if (earlier >= MANY) return;
      counts.set(feature, earlier + 1);
      add(`${feature} ${earlier}`, weight);
    };
    const profileOf = (entity: Entity): string =>
      entity instanceof Relationship
        ? `${entity.type} ${profileOf(entity.from)} ${profileOf(entity.to)} ${entity.from === entity.to}`
        : `${profiles.at(entity.serial)}`;
    const write = (writer: object, what: string, entity: Entity, isOfGoal: boolean): void =>
      isOfGoal
        ? count(`${this.idOf(writer)} ${what} ${profileOf(entity)}`, OF_THE_GOAL)
        : count(`${this.idOf(writer)} writes`, OF_THE_FILE);
    for (const event of trace)
      switch (event.kind) {
        case 'row':
          count(`${this.idOf(event.syntax)} ${event.stage}`, OF_THE_FILE);
          break;
        case 'value':
          if (event.expression.kind !== 'literal')
            add(`${this.idOf(event.expression)} ${this.classOf(event.value)}`, OF_THE_FILE);
          break;
        case 'property':
          write(
            event.writer,
            `${event.key} ${this.classOf(event.value)}`,
            event.entity,
            this.words.has(event.key),
          );
          break;
        case 'label':
          write(event.writer, event.label, event.node, this.words.has(event.label));
          break;
        case 'created': {
          const { entity, labels } = event;
          const names = entity instanceof Relationship ? [entity.type] : labels;
          write(
            event.writer,
            'created',
            entity,
            names.some((name) => this.words.has(name)),
          );
          break;
        }
        case 'cleared':
        case 'deleted':
          write(event.writer, event.kind, event.entity, true);
          break;
        case 'merged':
          write(event.writer, `merged ${profileOf(event.into)}`, event.node, true);
          break;
        case 'failed':
          count(`failed ${Math.min(event.events.length, 40)}`, OF_THE_FILE);
          break;
        default:
      }
  }

  private classOf(value: Datum): string {
    if (typeof value === 'boolean') return `${value}`;
    if (typeof value === 'string' && this.words.has(value)) return `'${value}`;
    if (isList(value)) return `list ${Math.min(value.length, MANY - 1)}`;
    return value instanceof Hidden ? 'hidden' : typeName(value);
  }

  private idOf(syntax: object): number {
    return getOrCreate(this.ids, syntax, () => this.ids.size);
  }
}
