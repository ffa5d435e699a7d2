/** What the search and the two languages share: what a step writes, and a candidate for changing it. */
import type { Change, Constraint, Source, Span } from '../logic/script.js';
import { reads, symbol, type SymbolKind, vocabularyOf } from '../logic/vocabulary.js';
import type { Repair } from '../report/types.js';

/** To set a property is to `add` it. Of nodes, only their removal is an effect, and its name is empty. */
export interface Effect {
  readonly kind: SymbolKind | 'node';
  readonly name: string;
  readonly change: Change;
}

export const DELETION: Effect = { kind: 'node', name: '', change: 'remove' };

export const isSameEffect = (a: Effect, b: Effect): boolean =>
  a.kind === b.kind && a.name === b.name && a.change === b.change;

export const bearsOn = ({ kind, name }: Effect, { statement }: Constraint): boolean =>
  kind === 'node' || reads(vocabularyOf(statement).symbols, symbol(kind, name));

/** One write of the script. */
export interface Site {
  /** Of the step, or of the whole Cypher statement. */
  readonly span: Span;
  readonly effect: Effect;
  /** Labels that the node which is written plainly has. */
  readonly labels: readonly string[];
}

export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A candidate. Nothing rests on how it was found, as it is proved before anyone sees it. */
export interface Mend {
  readonly kind: Repair['kind'];
  readonly description: string;
  readonly source: Source;
  /** In the order of the text. */
  readonly splices: readonly Splice[];
  /** The write that it answers, which must still do its job afterwards. */
  readonly site: Site | undefined;
  /** Of two with the same one, the second would make the first useless. */
  readonly topic?: string;
  /** It takes a label, an edge or a node away. */
  readonly removes?: boolean;
  /** It deletes, overwrites or makes up data, or skips rows that the script is there for. So it is never offered as an edit. */
  readonly isChoice?: boolean;
  /** It puts right a slip of the pen, and goes only with others that do. */
  readonly isCorrection?: boolean;
  /** It only makes room for another. */
  readonly isPreparation?: boolean;
}

/** One version of a script. */
export interface Mender {
  readonly sites: readonly Site[];
  /** The best first. */
  mends(goal: Constraint, culprit: Span | undefined, rules: readonly Constraint[]): Iterable<Mend>;
}

export const covers = (span: Span, name: string, offset: number): boolean =>
  span.source.name === name && span.start <= offset && offset < span.end;

export const isAt = (site: Site, span: Span | undefined): boolean =>
  span !== undefined && covers(site.span, span.source.name, span.start);

/** A new edge in the place of an old one. What goes wrong there is where it leads, and nothing is an orphan. */
export const isMoved = ({ kind, name, change }: Effect, alongside: readonly Site[]): boolean =>
  kind === 'edge' &&
  change === 'remove' &&
  alongside.some(({ effect }) => isSameEffect(effect, { kind, name, change: 'add' }));
