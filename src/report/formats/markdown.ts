/** A comment for a pull request, or the summary of a job. */
import { counted } from '../terminal.js';
import type { VerifyReport } from '../types.js';
import { findingsOf, type FormatContext, placeText, type ShownFinding } from './findings.js';
import { findingMarkdown, folded, headingMarkdown, inlineMarkdown } from './markdown-finding.js';
import { message, phrase } from './phrase.js';
import { summaryOf } from './summary.js';

/** GitHub takes 65,536 characters. Bytes are never fewer, and the rest is for the frame and a bot's own words. */
const MAX_BYTES = 60_000;
/** The findings in full leave at least this much for the lists. */
const BYTES_FOR_LISTS = 15_000;
const MAX_IN_FULL = 10;
const MAX_IN_LIST = 50;

const bytesOf = (texts: readonly string[]): number => new TextEncoder().encode(texts.join('\n\n')).length;

/** The texts of the first few findings, as far as they fit. */
function fitting(
  findings: readonly ShownFinding[],
  most: number,
  bytes: number,
  write: (finding: ShownFinding) => string,
): string[] {
  const texts: string[] = [];
  for (const finding of findings.slice(0, most)) {
    const text = write(finding);
    if (bytesOf([...texts, text]) > bytes) break;
    texts.push(text);
  }
  return texts;
}

function listItem(finding: ShownFinding): string {
  const remark = finding.kind === 'warning' ? finding.warning.help : finding.results[0].accepted?.reason;
  const details = [
    ...(finding.place ? phrase` at ${placeText(finding.place)}` : []),
    ...(remark ? phrase` (${message(remark)})` : []),
  ];
  return `- ${headingMarkdown(finding)}${inlineMarkdown(details)}`;
}

function list(findings: readonly ShownFinding[], bytes: number): string {
  const items = fitting(findings, MAX_IN_LIST, bytes, listItem);
  const rest = findings.length - items.length;
  return [...items, ...(rest > 0 ? [`- … and ${rest} more, left out for lack of room`] : [])].join('\n');
}

export function markdownReport(report: VerifyReport, context: FormatContext): string {
  const findings = findingsOf(report, context);
  const withStanding = (...wanted: ShownFinding['standing'][]): ShownFinding[] =>
    findings.filter(({ standing }) => wanted.includes(standing));
  const [open, warnings, accepted] = [
    withStanding('failing', 'tolerated'),
    withStanding('warning'),
    withStanding('accepted'),
  ];
  const inFull = fitting(
    open,
    MAX_IN_FULL,
    MAX_BYTES - BYTES_FOR_LISTS,
    (finding) => `---\n\n### ${findingMarkdown(finding, context, 'mermaid')}`,
  );
  const others = open.slice(inFull.length);
  const bytesOfList = (MAX_BYTES - bytesOf(inFull)) / 3;
  const { passed, headline, counts, caveats } = summaryOf(report);
  const parts = [`## ${passed ? '✅' : '❌'} ${headline}`, counts, ...caveats.map(inlineMarkdown), ...inFull];
  if (others.length > 0) {
    const advice = 'Their details are left out here; `--format html` has room for more.';
    parts.push('---', `### ${counted(others.length, 'more finding')}`, advice, list(others, bytesOfList));
  }
  if (warnings.length > 0)
    parts.push('---', `### ${counted(warnings.length, 'warning')}`, list(warnings, bytesOfList));
  if (accepted.length > 0)
    parts.push(
      folded(`${counted(accepted.length, 'finding')} accepted by the baseline`, list(accepted, bytesOfList)),
    );
  parts.push(`<sub>verify-action ${context.version}, ${context.seconds.toFixed(1)} s</sub>`);
  return `${parts.join('\n\n')}\n`;
}
