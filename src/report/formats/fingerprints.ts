/** Names for findings that stay the same from one commit to the next. */
import type { FormatContext } from './context.js';
import { reasonClauses, type ShownFinding } from './findings.js';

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
