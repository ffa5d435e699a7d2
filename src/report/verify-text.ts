/** The report of the main command, as text for a terminal. */
import { append } from '../logic/collections.js';
import { placeOf } from './diagnostic.js';
import { changeLines } from './graph-text.js';
import { standingOf } from './standing.js';
import { counted } from './terminal.js';
import { bindings, proofLines, reasonLines, sourceLines, summarized } from './text.js';
import type { ReportedCounterexample, VerifyReport, VerifyResult } from './types.js';
import { circumstancesOf, helpFor } from './wording.js';

const MAX_CODE_LINES = 200;
const MAX_LISTED = 5;

const listed = (names: readonly string[]): string =>
  names.length > MAX_LISTED
    ? `${names.slice(0, MAX_LISTED - 1).join(', ')} and ${names.length - MAX_LISTED + 1} more`
    : names.join(', ');

function block(title: string, code: string): string[] {
  const lines = code.trimEnd().split(/\r?\n/);
  const cut = lines.length > MAX_CODE_LINES ? ['… `--format json` has all of it'] : [];
  return [`  ${title}`, ...[...lines.slice(0, MAX_CODE_LINES), ...cut].map((line) => `    ${line}`), ''];
}

function adviceLines(result: VerifyResult, example: ReportedCounterexample): string[] {
  const { repair, precondition } = result;
  if (repair !== undefined) {
    const diff = repair.diff
      .trimEnd()
      .split('\n')
      .filter((line) => /^[-+ ]/.test(line));
    return [
      `  help: ${repair.description}; this is proved to repair it`,
      `  --> ${placeOf(repair.edits[0].location)}`,
      ...diff.map((line) => `   ${line[0]} ${line.slice(1)}`),
    ];
  }
  const first =
    precondition && block('it is safe on a database where this returns no row:', precondition.cypher);
  return [...(first ?? []), `  help: ${helpFor(result, example)}`];
}

function violation(result: VerifyResult, example: ReportedCounterexample, actor: string): string[] {
  const { constraint, location, sequence, file } = result;
  const { before, after, params, failingNodes, step, create, files = {} } = example;
  const isAlone = sequence === undefined;
  return [
    sequence?.length === 0
      ? `violated: ${constraint} is new, and no migration establishes it`
      : `violated: ${actor} can break ${constraint}`,
    ...sourceLines('-->', location),
    ...sourceLines('broken by', step),
    ...(step === undefined && sequence?.length !== 0
      ? [
          `  it does not hold before the run, and no step ${isAlone ? `of ${file}` : 'of the migrations'} makes it hold`,
        ]
      : []),
    ...circumstancesOf(result, example, placeOf).map(([lead, names]) => `  ${lead} ${listed(names)}`),
    '',
    ...changeLines(bindings('before', before, params, create !== undefined), before, after, failingNodes),
    '',
    ...Object.entries(files).flatMap(([url, text]) =>
      text === '' ? [`  where ${url} is empty`, ''] : block(`where ${url} holds:`, text),
    ),
    ...(create ? block('to build the first graph:', create) : []),
    ...adviceLines(result, example),
  ];
}

/** The results all have one reason, and if they are several it lies in the script. */
function undecided(results: readonly VerifyResult[], actor: string): string[] {
  const [first] = results;
  return [
    `unknown: cannot tell whether ${actor} keeps ${listed(results.map(({ constraint }) => constraint))}`,
    ...(results.length === 1 ? sourceLines('-->', first.location) : []),
    ...reasonLines(first),
  ];
}

function gateLines(report: VerifyReport): string[] {
  if (report.gate === undefined) return [];
  const count = (standing: string): number =>
    report.results.filter((result) => standingOf(result, report) === standing).length;
  const notes = [
    count('failing') > 0 && `${counted(count('failing'), 'finding')} to resolve`,
    count('accepted') > 0 && `${count('accepted')} accepted by the baseline`,
    count('tolerated') > 0 && `${count('tolerated')} unknown and allowed`,
    report.gate.stale.length > 0 && `${report.gate.stale.length} stale in the baseline`,
  ].filter((note) => note !== false);
  return [
    [`the gate ${report.gate.passed ? 'passes' : 'fails'}`, notes.join(', ')].filter(Boolean).join(': '),
  ];
}

export function verifyText(report: VerifyReport, seconds: number): string {
  const { results } = report;
  const severalFiles = new Set(results.map(({ file }) => file)).size > 1;
  const shown = results.filter(
    (result) => result.uses ?? (result.verdict !== 'preserved' && !result.accepted),
  );
  const alike = new Map<string, VerifyResult[]>();
  const reasonOf = ({ file, action, reason, obstacle, constraint }: VerifyResult): string =>
    JSON.stringify([file, action, reason, obstacle?.file === file ? '' : constraint]);
  for (const result of shown) if (result.verdict === 'unknown') append(alike, reasonOf(result), result);

  const findings = shown.map((result) => {
    const actor = severalFiles ? `${result.action} (${result.file})` : result.action;
    if (result.verdict === 'preserved')
      return proofLines(`preserved: ${actor} keeps ${result.constraint}`, result.uses);
    const example = result.illustration ?? result.counterexample;
    if (example !== undefined) return violation(result, example, actor);
    const group = alike.get(reasonOf(result)) ?? [];
    return group[0] === result ? undecided(group, actor) : [];
  });
  return summarized(findings, results, ['preserved', 'violated'], seconds, gateLines(report));
}
