/** Workflow commands, which GitHub Actions turns into annotations. */
import type { VerifyReport } from '../types.js';
import { type FilePlace, findingsOf, type FormatContext, type ShownFinding } from './findings.js';
import { clipped } from './phrase.js';
import { findingText, headingOf, mentionOf, withinTextLimit } from './plain-text.js';
import { summaryOf } from './summary.js';

/** Of each level in one step. GitHub drops the others without a word. */
const MAX_ANNOTATIONS = 10;
const MAX_TITLE = 250;

type Level = 'error' | 'warning';
type Properties = Record<string, string | number>;

const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

function command(level: Level, properties: Properties, text: string): string {
  const settings = Object.entries(properties).map(
    ([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${settings.join(',')}::${escaped(text, /[%\r\n]/g)}`;
}

function position({ path, line, range }: FilePlace): Properties {
  const file = path.replace(/[^\P{Cc}\r\n]|\p{Cs}/gu, '\uFFFD');
  if (range === undefined) return { file, line };
  const { column, endLine, endColumn } = range;
  // Columns are allowed only within one line, and include the last.
  return {
    file,
    line,
    endLine,
    ...(endLine === line && { col: column, endColumn: Math.max(endColumn - 1, column) }),
  };
}

function annotations(level: Level, findings: readonly ShownFinding[], context: FormatContext): string[] {
  const shown = findings.length > MAX_ANNOTATIONS ? findings.slice(0, MAX_ANNOTATIONS - 1) : findings;
  const rest = findings.slice(shown.length);
  const commands = shown.map((finding) => {
    const title = clipped(headingOf(finding), MAX_TITLE);
    return command(
      level,
      { ...(finding.place && position(finding.place)), title },
      findingText(finding, context),
    );
  });
  if (rest.length === 0) return commands;
  const list = withinTextLimit(rest.map(mentionOf).join('\n'));
  return [...commands, command(level, { title: `${rest.length} more findings` }, list)];
}

export function githubReport(report: VerifyReport, context: FormatContext): string {
  // An accepted finding would be shown on every pull request, whatever it changes.
  const findings = findingsOf(report, context).filter(({ standing }) => standing !== 'accepted');
  const errors = findings.filter(({ standing }) => standing === 'failing');
  const warnings = findings.filter(({ standing }) => standing !== 'failing');
  const { headline, counts } = summaryOf(report);
  return [
    ...annotations('error', errors, context),
    ...annotations('warning', warnings, context),
    `${headline}: ${counts}\n`,
  ].join('\n');
}
