/** The results and warnings that a reader has to see, which is what every format renders. */
import { append } from '../../logic/collections.js';
import { placeOf } from '../diagnostic.js';
import { type Standing, standingOf } from '../standing.js';
import type { Diagnostic, Location, VerifyReport, VerifyResult } from '../types.js';
import { causeOf, exampleOf, FAULTS, isNotEstablished, questionOf } from '../wording.js';
import { listed, message, type Phrase, phrase, words } from './phrase.js';

/** A location by its relative path, or the start of a file. */
export interface FilePlace {
  path: string;
  line: number;
  range?: Location;
}

export interface VerdictFinding {
  kind: 'violated' | 'unknown';
  standing: Standing;
  title: Phrase;
  place: FilePlace;
  /** Several only where they have one cause. */
  results: VerifyResult[];
}

export interface WarningFinding {
  kind: 'warning';
  standing: 'warning';
  title: Phrase;
  place?: FilePlace;
  warning: Diagnostic;
}

export type ShownFinding = VerdictFinding | WarningFinding;

const MOST_URGENT_FIRST: readonly ShownFinding['standing'][] = [
  'failing',
  'tolerated',
  'warning',
  'accepted',
];
const MAX_NAMES_IN_TITLE = 3;

export const placeAt = (range: Location, context: FormatContext): FilePlace => ({
  path: context.pathOf(range.file),
  line: range.line,
  range,
});

export const placeText = ({ path, line }: FilePlace): string => `${path}:${line}`;

/** The clauses of the reason for an `unknown`. The first is the cause, and the others say what was tried. */
export function reasonClauses({ reason = '', obstacle }: VerifyResult, context: FormatContext): string[] {
  const relative = obstacle
    ? reason.replaceAll(placeOf(obstacle), () => `\`${placeText(placeAt(obstacle, context))}\``)
    : reason;
  return relative.split('; ');
}

function culpritOf(result: VerifyResult): Location | undefined {
  const { verdict, obstacle, sequence = [] } = result;
  if (verdict === 'violated') return exampleOf(result)?.step;
  return result.fault || [result, ...sequence].some(({ file }) => file === obstacle?.file)
    ? obstacle
    : undefined;
}

function verdictFinding(results: VerifyResult[], standing: Standing, context: FormatContext): VerdictFinding {
  const [first] = results;
  const culprit = culpritOf(first);
  const place = culprit ? placeAt(culprit, context) : { path: context.pathOf(first.file), line: 1 };
  const constraints = listed(
    results.map(({ constraint }) => constraint),
    MAX_NAMES_IN_TITLE,
  );
  const kind = first.verdict === 'violated' ? 'violated' : 'unknown';
  if (first.fault !== undefined)
    return { kind, standing, title: phrase`${first.action} ${words(FAULTS[first.fault])}`, place, results };
  const question = results.length === 1 ? questionOf(first) : undefined;
  if (question !== undefined) {
    const title =
      kind === 'violated'
        ? phrase`${first.action} ${words(question.fails)}`
        : phrase`cannot tell whether ${first.action} ${words(question.passes)}`;
    return { kind, standing, title, place, results };
  }
  const title =
    kind === 'violated'
      ? phrase`${first.action} ${words(isNotEstablished(first) ? 'does not establish the new rule' : 'can break')} ${constraints}`
      : phrase`cannot tell whether ${first.action} keeps ${constraints}`;
  return { kind, standing, title, place, results };
}

function warningFinding(warning: Diagnostic, context: FormatContext): WarningFinding {
  const place = warning.location && placeAt(warning.location, context);
  return { kind: 'warning', standing: 'warning', title: message(warning.message), place, warning };
}

/** The most urgent come first, so that a format with a limit can cut from the end. */
export function findingsOf(
  report: VerifyReport,
  context: FormatContext,
  causeOfViolation = causeOf,
): ShownFinding[] {
  const groups = new Map<string | VerifyResult, VerifyResult[]>();
  for (const result of report.results) {
    const { verdict, file, action, accepted, obstacle, repair } = result;
    if (verdict === 'preserved') continue;
    const cause = [file, action, accepted, obstacle && placeOf(obstacle), reasonClauses(result, context)[0]];
    append(
      groups,
      verdict === 'unknown' && !repair ? JSON.stringify(cause) : (causeOfViolation(result) ?? result),
      result,
    );
  }
  const urgency = ({ standing, kind }: ShownFinding): number =>
    2 * MOST_URGENT_FIRST.indexOf(standing) + Number(kind !== 'violated');
  return [
    ...[...groups.values()].map((group) => verdictFinding(group, standingOf(group[0], report), context)),
    ...report.warnings.map((warning) => warningFinding(warning, context)),
  ].sort((a, b) => urgency(a) - urgency(b));
}

/** The word that stands before a finding's title. */
export function labelOf({ kind, standing }: ShownFinding): string {
  if (standing === 'accepted') return `${kind}, accepted`;
  return standing === 'tolerated' ? `${kind}, allowed` : kind;
}

/** What kind of finding this is, for tools that filter and count. */
export const ruleOf = (finding: ShownFinding): string =>
  finding.kind === 'violated' ? `violated/${finding.results[0].constraint}` : finding.kind;

/** What a format needs to know besides the report. */
export interface FormatContext {
  /** Relative to the root of the repository, with `/`. */
  pathOf(file: string): string;
  version: string;
  seconds: number;
}

// Names for findings that stay the same from one commit to the next.

const withoutLines = (text: string): string => text.replace(/:\d+/g, '');

function identityOf(finding: ShownFinding, context: FormatContext): unknown[] {
  if (finding.kind === 'warning')
    return [withoutLines(finding.warning.message), finding.warning.location?.text];
  const [first] = finding.results;
  const subject =
    finding.kind === 'violated' ? first.constraint : withoutLines(reasonClauses(first, context)[0]);
  return [first.action, subject];
}

/** One for each finding, all different. Line numbers play no part. */
export async function fingerprintsOf(
  findings: readonly ShownFinding[],
  context: FormatContext,
): Promise<string[]> {
  const occurrences = new Map<string, number>();
  const fingerprints: string[] = [];
  for (const finding of findings) {
    const identity = JSON.stringify([finding.kind, finding.place?.path, identityOf(finding, context)]);
    const occurrence = (occurrences.get(identity) ?? 0) + 1;
    occurrences.set(identity, occurrence);
    const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(identity + occurrence));
    const bytes = new Uint8Array(digest, 0, 16);
    fingerprints.push(Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''));
  }
  return fingerprints;
}
