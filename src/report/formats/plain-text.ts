/** Findings for the formats that carry only plain text. */
import { quoted } from '../diagnostic.js';
import { changeLines } from '../graph-text.js';
import type { ReportedCounterexample } from '../types.js';
import { type Block, codeLines, explanationOf } from './explanation.js';
import { type FormatContext, labelOf, placeText, type ShownFinding } from './findings.js';
import { clipped, plain, visible } from './phrase.js';
import { sceneOf } from './scene.js';

/** The runner of GitHub Actions keeps 4,096 characters of a message. */
const MAX_TEXT = 4000;
const MAX_LINE = 200;
/** For each block, tried in turn, so that a long graph does not push out the repair that follows it. */
const BLOCK_BUDGETS = [3000, 1200, 500];

export const headingOf = (finding: ShownFinding): string => `${labelOf(finding)}: ${plain(finding.title)}`;

/** The heading with its place, for a list of findings. */
export const mentionOf = (finding: ShownFinding): string =>
  `${finding.place ? `${visible(placeText(finding.place))}: ` : ''}${headingOf(finding)}`;

/** Of a large graph, the part that a drawing would show. */
export function changeTable(example: ReportedCounterexample): string {
  const { nodes, omission } = sceneOf(example);
  const shown = new Set(nodes.map(({ id }) => id));
  const [before, after] = [example.before, example.after].map((graph) => ({
    ...graph,
    nodes: graph.nodes.filter(({ id }) => shown.has(id)),
    edges: graph.edges.filter(({ from, to }) => shown.has(from) && shown.has(to)),
  }));
  return [...changeLines('before', before, after, example.failingNodes), ...(omission ? [omission] : [])]
    .map((line) => clipped(line.trimEnd(), MAX_LINE))
    .join('\n');
}

function blockText(block: Block, budget: number): string {
  const caption = plain(block.caption);
  if (block.kind === 'note') return caption;
  const body =
    block.kind === 'change'
      ? codeLines(changeTable(block.example), budget)
      : codeLines(block.code, budget).flatMap(quoted);
  return [caption, ...body].join('\n');
}

export function withinTextLimit(text: string): string {
  return text.length <= MAX_TEXT ? text : codeLines(text, MAX_TEXT - 100).join('\n');
}

/** The heading and the explanation, without the statement that builds the first graph. */
export function findingText(finding: ShownFinding, context: FormatContext): string {
  const blocks = explanationOf(finding, context).filter(
    (block) => block.kind !== 'code' || block.role !== 'setup',
  );
  let text = '';
  for (const budget of BLOCK_BUDGETS) {
    text = [headingOf(finding), ...blocks.map((block) => blockText(block, budget))].join('\n\n');
    if (text.length <= MAX_TEXT) break;
  }
  return withinTextLimit(text);
}
