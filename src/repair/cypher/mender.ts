/** Candidates for a Cypher file, in the order in which to try them. */
import type { CypherFile } from '../../cypher/parse/ast.js';
import { partsOf, syntaxIn } from '../../cypher/parse/walk.js';
import type { Constraint, Span } from '../../logic/script.js';
import { cleanUpsOf, isChoice, removes, topicOf } from '../clean-ups.js';
import { bearsOn, isAt, isMoved, type Mend, type Mender } from '../mend.js';
import { completions, replacements, sweeps } from './clean-ups.js';
import { corrections } from './corrections.js';
import { guards, matchingFirst, unambiguous } from './guards.js';
import { type ClauseSite, sitesOf } from './sites.js';

const MAX_SITES = 8;

/** The statement adds something for whatever it matches, and singles nothing out. */
const isForAllRows = ({ statement, effect }: ClauseSite): boolean =>
  effect.change === 'add' &&
  !partsOf(statement).some((part) => {
    const { kind, where, patterns } = part as { kind?: string; where?: unknown; patterns?: unknown };
    return (
      kind === 'parameter' ||
      where !== undefined ||
      (kind === 'match' && syntaxIn(patterns).some((each) => each.kind === 'map'))
    );
  });

export class CypherMender implements Mender {
  readonly sites: readonly ClauseSite[];

  constructor(private readonly file: CypherFile) {
    this.sites = sitesOf(file);
  }

  *mends(goal: Constraint, culprit: Span | undefined, rules: readonly Constraint[]): Generator<Mend> {
    const relevant = this.sites.filter(({ effect }) => bearsOn(effect, goal));
    const blamed = relevant.filter((site) => isAt(site, culprit));
    const suspects = blamed.filter(({ effect }) => !isMoved(effect, blamed)).slice(0, MAX_SITES);
    yield* corrections(this.file, (blamed.length > 0 ? blamed : relevant).slice(0, MAX_SITES), goal, rules);
    for (const site of suspects) if (site.effect.kind === 'edge') yield* matchingFirst(site);
    for (const skipping of [guards, unambiguous])
      for (const site of suspects)
        for (const mend of skipping(site, goal)) yield { ...mend, isChoice: isForAllRows(site) };
    for (const site of suspects) yield* replacements(site, goal);
    for (const site of suspects) {
      for (const cleanUp of cleanUpsOf(goal, site.effect, rules)) {
        for (const mend of [...completions(site, cleanUp), ...sweeps(site.statement, cleanUp, site)])
          yield { ...mend, removes: removes(cleanUp), isChoice: isChoice(cleanUp) };
      }
    }
    if (blamed.length > 0) return;

    // The constraint is new, or what breaks it is a procedure.
    const { statements } = this.file;
    const last =
      statements.find(
        ({ span }) => span.source.name === culprit?.source.name && span.start === culprit.start,
      ) ??
      statements.findLast(({ kind }) => kind === 'query') ??
      statements[statements.length - 1];
    for (const cleanUp of cleanUpsOf(goal, undefined, rules))
      for (const mend of sweeps(last, cleanUp, relevant.at(-1)))
        yield { ...mend, topic: topicOf(cleanUp), isChoice: isChoice(cleanUp) };
  }
}
