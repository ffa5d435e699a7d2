/** The report of `lint`, and its text. */
import { writeName } from '../language/words.js';
import { reasonLines, sourceLines, summarized } from './text.js';
import type { Diagnostic, Location, Reason } from './types.js';

export interface LintResult extends Reason {
  kind: 'constraint' | 'label' | 'edge';
  name: string;
  /** Of the constraint, or where the word first stands. */
  location: Location;
  verdict: 'redundant' | 'impossible' | 'unknown';
  /** The constraints that imply it, or that rule the word out. */
  uses?: string[];
}

export interface LintReport {
  version: 1;
  verdict: 'clean' | 'flagged' | 'unknown';
  reason?: string;
  /** Only for what is flagged or undecided. */
  results: LintResult[];
  warnings: Diagnostic[];
}

function findingOf(result: LintResult): string[] {
  const { kind, name, verdict, location, uses = [] } = result;
  const subject =
    kind === 'constraint' ? name : `the ${kind === 'label' ? 'label' : 'edge type'} ${writeName(name)}`;
  const place = sourceLines('-->', location);
  if (verdict === 'unknown') {
    const question = kind === 'constraint' ? 'follows from the others' : 'can occur';
    return [`unknown: cannot tell whether ${subject} ${question}`, ...place, ...reasonLines(result)];
  }
  if (verdict === 'impossible') {
    const help =
      '  help: if that is not meant, loosen one of those; a proof about what never occurs says nothing';
    return [`impossible: ${subject} can never occur, because of ${uses.join(', ')}`, ...place, help];
  }
  const why = uses.length === 0 ? 'holds on every graph' : `follows from ${uses.join(', ')}`;
  return [`redundant: ${subject} ${why}`, ...place];
}

export function lintText({ results }: LintReport, seconds: number): string {
  return summarized(results.map(findingOf), results, ['redundant', 'impossible'], seconds);
}
