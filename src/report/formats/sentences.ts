/** A finding as one paragraph, for viewers that keep neither lines nor columns. */
import type { GraphData } from '../../graph/format.js';
import { edgeText, nodeText } from '../graph-text.js';
import { type Block, explanationOf } from './explanation.js';
import type { FormatContext, ShownFinding } from './findings.js';
import { clipped, listed, type Phrase, phrase, plain } from './phrase.js';
import { headingOf } from './plain-text.js';

const MAX_PARTS = 10;
const MAX_CODE = 600;
const MAX_PARAGRAPH = 4000;

function graphPhrase({ nodes, edges }: GraphData): Phrase {
  const parts = [...nodes.map(nodeText), ...edges.map(edgeText)];
  return parts.length === 0 ? phrase`no nodes` : listed(parts, MAX_PARTS);
}

const inline = (code: string): Phrase => [
  { text: clipped(code.trim().replace(/\s*\n\s*/g, ' '), MAX_CODE), isCode: true },
];

function diffPhrase(diff: string): Phrase {
  const [removed, added] = ['-', '+'].map((sign) =>
    diff
      .split('\n')
      .flatMap((line) => (line.startsWith(sign) ? [line.slice(1)] : []))
      .join('\n'),
  );
  if (removed === '') return phrase`add ${inline(added)}`;
  return added === ''
    ? phrase`remove ${inline(removed)}`
    : phrase`replace ${inline(removed)} with ${inline(added)}`;
}

function sentenceOf(block: Block): Phrase | undefined {
  const { kind, caption } = block;
  if (kind === 'note') return caption;
  if (kind === 'change') {
    const { before, after, failingNodes } = block.example;
    const failure =
      failingNodes.length === 0 ? [] : phrase`, where it fails at ${listed(failingNodes, MAX_PARTS)}`;
    return phrase`${caption}: from ${graphPhrase(before)} to ${graphPhrase(after)}${failure}`;
  }
  // The viewer shows the statement itself.
  if (block.role === 'statement' || block.role === 'setup') return undefined;
  if (block.role === 'input')
    return phrase`${caption} the lines ${listed(block.code.replace(/\r?\n$/, '').split(/\r?\n/), MAX_PARTS)}`;
  return block.language === 'diff'
    ? phrase`${caption} (${diffPhrase(block.code)})`
    : phrase`${caption}: ${inline(block.code)}`;
}

export function findingSentences(finding: ShownFinding, context: FormatContext): string {
  const sentences = explanationOf(finding, context)
    .map(sentenceOf)
    .filter((sentence) => sentence !== undefined);
  const paragraph = [headingOf(finding), ...sentences.map(plain)].map((text) =>
    /[.?]$/.test(text) ? text : `${text}.`,
  );
  return clipped(paragraph.join(' '), MAX_PARAGRAPH);
}
