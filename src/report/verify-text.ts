/** The report of the main command, as text for a terminal. */
import { append } from '../logic/collections.js';
import { placeOf } from './diagnostic.js';
import { changeLines } from './graph-text.js';
import { standingOf } from './standing.js';
import { counted } from './terminal.js';
import { bindings, proofLines, reasonLines, sourceLines, summarized } from './text.js';
import type { ReportedCounterexample, VerifyReport, VerifyResult } from './types.js';
import {
  caveatsOf,
  causeOf,
  circumstancesOf,
  exampleOf,
  FAULTS,
  helpFor,
  isNotEstablished,
  odditiesOf,
  questionOf,
  scopeText,
} from './wording.js';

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

/** The results have one cause, and the example is of the first. */
function violation(
  results: readonly VerifyResult[],
  example: ReportedCounterexample,
  actor: string,
): string[] {
  const [result, ...others] = results;
  const { constraint, location, sequence } = result;
  const [odd, question] = [odditiesOf(results), questionOf(result)];
  const { before, after, params, failingNodes, step, create, files = {} } = example;
  return [
    sequence?.length === 0
      ? `violated: ${constraint} is new, and no migration establishes it`
      : question
        ? `violated: ${actor} ${question.fails}`
        : `violated: ${actor} ${isNotEstablished(result) ? 'does not establish the new rule' : 'can break'} ${constraint}`,
    ...sourceLines('-->', location),
    ...sourceLines(question ? 'at' : 'broken by', step),
    ...(others.length > 0
      ? [`  it can also break ${others.map((other) => other.constraint).join(', ')}`]
      : []),
    ...circumstancesOf(result, example, placeOf).map(([lead, names]) => `  ${lead} ${listed(names)}`),
    '',
    ...changeLines(bindings('before', before, params, create !== undefined), before, after, failingNodes),
    '',
    ...Object.entries(files).flatMap(([url, text]) =>
      text === '' ? [`  where ${url} is empty`, ''] : block(`where ${url} holds:`, text),
    ),
    ...(create ? block('to build the first graph:', create) : []),
    ...(odd === undefined ? [] : [`  note: ${odd.advice}`, ...odd.lines.map((line) => `    ${line}`)]),
    ...adviceLines(result, example),
  ];
}

/** With more to show, as after a time limit on a large schema, the constraints that share a reason are one finding. */
const MANY_RESULTS = 500;
const MAX_NAMED = 20;

/** The results all have one reason. */
function undecided(results: readonly VerifyResult[], actor: string): string[] {
  const [first] = results;
  const named = results
    .slice(0, results.length > MANY_RESULTS ? MAX_NAMED : undefined)
    .map(({ constraint }) => constraint);
  if (named.length < results.length) named.push(`and ${results.length - named.length} more`);
  if (first.fault !== undefined)
    return [
      `error: ${actor} ${FAULTS[first.fault]}`,
      ...sourceLines('-->', first.obstacle),
      ...reasonLines(first),
    ];
  return [
    `unknown: cannot tell whether ${actor} ${(results.length === 1 && questionOf(first)?.passes) || `keeps ${listed(named)}`}`,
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
  // What cannot be read is an error on the other stream.
  const shown = results.filter(
    (result) =>
      result.uses ?? (result.verdict !== 'preserved' && !result.accepted && result.fault !== 'unreadable'),
  );
  const alike = new Map<string | VerifyResult, VerifyResult[]>();
  const reasonOf = ({ file, action, reason, obstacle, constraint }: VerifyResult): string =>
    `${file}\0${action}\0${reason}\0${obstacle?.file === file || shown.length > MANY_RESULTS ? '' : constraint}`;
  const keyOf = (result: VerifyResult): string | VerifyResult =>
    result.verdict === 'unknown' ? reasonOf(result) : (causeOf(result) ?? result);
  for (const result of shown) append(alike, keyOf(result), result);

  const findings = shown.map((result) => {
    const actor = severalFiles ? `${result.action} (${result.file})` : result.action;
    if (result.verdict === 'preserved')
      return proofLines(`preserved: ${actor} keeps ${result.constraint}`, result.uses);
    const example = exampleOf(result);
    const group = alike.get(keyOf(result)) ?? [];
    if (group[0] !== result) return [];
    return example === undefined ? undecided(group, actor) : violation(group, example, actor);
  });
  const caveats = caveatsOf(report).map(([lead, items]) => [`${lead}:`, ...items.map((item) => `  ${item}`)]);
  return summarized(
    [...findings, ...caveats],
    results,
    ['preserved', 'violated'],
    seconds,
    gateLines(report),
    report.scope ? [scopeText(report.scope)] : [],
  );
}
