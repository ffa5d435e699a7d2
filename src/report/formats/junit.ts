/** JUnit XML: a suite for each file, and a case for each action and constraint. */
import { append } from '../../logic/collections.js';
import { counted } from '../terminal.js';
import type { VerifyReport, VerifyResult } from '../types.js';
import { findingsOf, type FormatContext, type ShownFinding } from './findings.js';
import { element, type Markup, onLines } from './markup.js';
import { plain, visible } from './phrase.js';
import { findingText, mentionOf } from './plain-text.js';

/** Above this, the preserved results of a file are one case. GitLab has refused XML of over 250,000 objects. */
const MAX_CASES = 10_000;

type Outcome = 'failure' | 'error' | 'skipped' | 'system-err';

interface Case {
  path: string;
  name: string;
  finding?: ShownFinding;
}

const claimOf = ({ action, constraint }: VerifyResult): string => `${action} keeps ${constraint}`;

function outcomeOf({ kind, standing }: ShownFinding): Outcome {
  if (kind === 'warning') return 'system-err';
  if (standing !== 'failing') return 'skipped';
  return kind === 'violated' ? 'failure' : 'error';
}

function findingCase(finding: ShownFinding): Case {
  const path = finding.place?.path ?? 'verify-action';
  if (finding.kind === 'warning') return { path, name: `warning: ${plain(finding.title)}`, finding };
  const [first, ...others] = finding.results;
  return { path, name: claimOf(first) + (others.length > 0 ? ` and ${others.length} more` : ''), finding };
}

function preservedCases({ results }: VerifyReport, context: FormatContext): Case[] {
  const byFile = new Map<string, VerifyResult[]>();
  for (const result of results) if (result.verdict === 'preserved') append(byFile, result.file, result);
  return [...byFile].flatMap(([file, preserved]) => {
    const path = context.pathOf(file);
    const names =
      results.length > MAX_CASES
        ? [`${counted(preserved.length, 'result')} preserved`]
        : preserved.map(claimOf);
    return names.map((name) => ({ path, name }));
  });
}

const countWith = (outcome: Outcome, cases: readonly Case[]): number =>
  cases.filter(({ finding }) => finding && outcomeOf(finding) === outcome).length;

const totalsOf = (cases: readonly Case[]): Record<string, number> => ({
  tests: cases.length,
  failures: countWith('failure', cases),
  errors: countWith('error', cases),
});

function outcomeElement(finding: ShownFinding, context: FormatContext): Markup {
  const outcome = outcomeOf(finding);
  const attributes = {
    message: outcome === 'system-err' ? undefined : mentionOf(finding),
    type: finding.standing === 'failing' ? finding.kind : undefined,
  };
  // GitLab shows only the body, and not the message.
  return element(outcome, attributes, findingText(finding, context));
}

function suiteElement(path: string, cases: readonly Case[], context: FormatContext): Markup {
  // Jenkins takes what follows the last dot for the name of a class.
  const classname = path.replace(/\.\w+$/, '').replaceAll('.', '_');
  // GitLab keeps only the first case of each name.
  const occurrences = new Map<string, number>();
  const children = cases.map(({ name, finding }) => {
    const occurrence = (occurrences.get(visible(name)) ?? 0) + 1;
    occurrences.set(visible(name), occurrence);
    return element(
      'testcase',
      {
        classname,
        name: occurrence === 1 ? name : `${name} (${occurrence})`,
        file: path,
        line: finding?.place?.line,
      },
      finding && outcomeElement(finding, context),
    );
  });
  const skipped = countWith('skipped', cases);
  return element('testsuite', { name: path, ...totalsOf(cases), skipped }, onLines(children));
}

/** Dashboards follow a test by its name, so each violated constraint stays a case of its own. */
const apart = (): undefined => undefined;

export function junitReport(report: VerifyReport, context: FormatContext): string {
  const cases = [...findingsOf(report, context, apart).map(findingCase), ...preservedCases(report, context)];
  // Jenkins fails a build whose report has no case.
  if (cases.length === 0) cases.push({ path: 'verify-action', name: 'nothing to verify' });
  const byPath = new Map<string, Case[]>();
  for (const testCase of cases) append(byPath, testCase.path, testCase);
  const root = element(
    'testsuites',
    { name: 'verify-action', ...totalsOf(cases), time: context.seconds.toFixed(3) },
    onLines([...byPath].map(([path, ofPath]) => suiteElement(path, ofPath, context))),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.markup}\n`;
}
