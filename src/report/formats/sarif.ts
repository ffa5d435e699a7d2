/** SARIF 2.1.0, within what GitHub code scanning takes. */
import type * as Sarif from 'sarif';
import { getOrCreate } from '../../logic/collections.js';
import type { Location, Repair, VerifyReport } from '../types.js';
import {
  type FilePlace,
  findingsOf,
  fingerprintsOf,
  type FormatContext,
  placeAt,
  ruleOf,
  type ShownFinding,
  type VerdictFinding,
} from './findings.js';
import { findingMarkdown } from './markdown-finding.js';
import { clipped, visible } from './phrase.js';
import { findingSentences } from './sentences.js';

/** GitHub shows this many results of a run and locations of a result, and refuses a file with far more. */
const MAX_RESULTS = 5000;
const MAX_RELATED = 99;
const MAX_RULE_NAME = 240;
const MAX_DESCRIPTION = 500;

/** Single braces would be placeholders. */
const withoutPlaceholders = (text: string): string => text.replace(/[{}]/g, '$&$&');

/** Square brackets would be links. */
const textOf = (text: string): { text: string } => ({
  text: withoutPlaceholders(text).replace(/[\\[\]]/g, '\\$&'),
});

const artifactOf = (path: string): Sarif.ArtifactLocation => ({
  uri: path
    .replace(/\p{Cs}/gu, '\uFFFD')
    .split('/')
    .map(encodeURIComponent)
    .join('/'),
  uriBaseId: '%SRCROOT%',
});

const regionOf = ({ line, column, endLine, endColumn }: Location): Sarif.Region => ({
  startLine: line,
  startColumn: column,
  endLine,
  endColumn,
});

const locationOf = ({ path, line, range }: FilePlace): Sarif.Location => ({
  physicalLocation: {
    artifactLocation: artifactOf(path),
    region: range ? regionOf(range) : { startLine: line },
  },
});

function descriptionsOf(finding: ShownFinding): [short: string, full: string, help: string] {
  if (finding.kind === 'warning')
    return [
      'A script or a constraint may not mean what it says',
      'Something in a script, the constraints or the baseline looks like a slip.',
      'A warning does not fail the gate. Its message says what to check.',
    ];
  if (finding.kind === 'unknown')
    return [
      'A script could not be verified',
      'There is neither a proof that the script keeps the constraint, nor a graph on which it breaks it.',
      'The message gives the reason, and what would let the verifier decide.',
    ];
  const [{ constraint, location }] = finding.results;
  return [
    `A script can break ${constraint}`,
    location?.text.replace(/\s+/g, ' ') ?? constraint,
    'The script was run on the graph in the message, and the constraint failed afterwards. Rule that case out, or add a statement that repairs it.',
  ];
}

function ruleFor(id: string, finding: ShownFinding): Sarif.ReportingDescriptor {
  const [shortDescription, fullDescription, help] = descriptionsOf(finding).map((text) =>
    textOf(clipped(text, MAX_DESCRIPTION)),
  );
  const level = finding.kind === 'warning' ? 'warning' : 'error';
  return { id, shortDescription, fullDescription, help, defaultConfiguration: { level } };
}

function levelOf({ standing }: ShownFinding): Sarif.Result.level {
  // GitHub ignores `suppressions`, so the level has to keep an accepted finding from failing its check.
  if (standing === 'accepted') return 'note';
  return standing === 'failing' ? 'error' : 'warning';
}

function fixOf({ description, edits }: Repair, context: FormatContext): Sarif.Fix {
  const replacements = edits.map(({ location, text }) => ({
    deletedRegion: regionOf(location),
    insertedContent: { text },
  }));
  const artifactLocation = artifactOf(context.pathOf(edits[0].location.file));
  return { description: textOf(visible(description)), artifactChanges: [{ artifactLocation, replacements }] };
}

function verdictDetails({ results, place }: VerdictFinding, context: FormatContext): Partial<Sarif.Result> {
  const [{ repair, accepted, obstacle }] = results;
  const related = [
    ...(obstacle && !place.range ? [{ location: obstacle, what: 'in the way of a proof' }] : []),
    ...results.flatMap(({ location, constraint }) =>
      location ? [{ location, what: `constraint ${constraint}` }] : [],
    ),
  ];
  return {
    relatedLocations: related.slice(0, MAX_RELATED).map(({ location, what }, index) => ({
      id: index + 1,
      ...locationOf(placeAt(location, context)),
      message: textOf(clipped(what, MAX_DESCRIPTION)),
    })),
    fixes: repair && [fixOf(repair, context)],
    suppressions: accepted
      ? [{ kind: 'external', status: 'accepted', justification: accepted.reason && visible(accepted.reason) }]
      : [],
  };
}

export async function sarifReport(report: VerifyReport, context: FormatContext): Promise<string> {
  const findings = findingsOf(report, context);
  // GitHub refuses a result without a location.
  const placed = findings.filter(({ place }) => place !== undefined);
  const notices = findings.filter(({ place }) => !place).map((finding) => findingSentences(finding, context));
  if (placed.length > MAX_RESULTS)
    notices.push(`${placed.length - MAX_RESULTS} more findings are left out; \`--format json\` has them.`);
  const shown = placed.slice(0, MAX_RESULTS);
  const fingerprints = await fingerprintsOf(shown, context);
  const rules = new Map<string, Sarif.ReportingDescriptor>();
  const results = shown.map((finding, index): Sarif.Result => {
    const ruleId = clipped(ruleOf(finding), MAX_RULE_NAME);
    getOrCreate(rules, ruleId, () => ruleFor(ruleId, finding));
    return {
      ruleId,
      level: levelOf(finding),
      message: {
        ...textOf(findingSentences(finding, context)),
        markdown: withoutPlaceholders(findingMarkdown(finding, context)),
      },
      locations: finding.place && [locationOf(finding.place)],
      partialFingerprints: { 'verifyAction/v1': fingerprints[index] },
      ...(finding.kind === 'warning' ? { suppressions: [] } : verdictDetails(finding, context)),
    };
  });
  const toolExecutionNotifications = notices.map((text) => ({
    level: 'warning' as const,
    message: textOf(text),
  }));
  const log: Sarif.Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'verify-action', version: context.version, rules: [...rules.values()] } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
  return `${JSON.stringify(log, null, 2)}\n`;
}
