/** One graph of a scene as inline SVG. A word or a sign, and the kind of line, go with every colour. */
import { type Box, type Layout, LINE_HEIGHT, PADDING, type Point, type Route } from './layout.js';
import { element, type Markup } from './markup.js';
import {
  marksOf,
  marksText,
  type Scene,
  type SceneEdge,
  type SceneNode,
  seenFrom,
  type Side,
  signed,
} from './scene.js';

const ARROW_LENGTH = 9;
/** A wide graph shrinks this far, and then scrolls. */
const MIN_SCALE = 0.75;

const rounded = (value: number): number => Math.round(value * 10) / 10;
const pointsText = (points: readonly Point[]): string =>
  points.map(({ x, y }) => `${rounded(x)},${rounded(y)}`).join(' ');

const rectangle = ({ x, y, width, height }: Box, rx: number): Markup =>
  element('rect', { x: rounded(x - width / 2), y: rounded(y - height / 2), width, height, rx });

const textAt = ({ x, y }: Point, style: string, text: string): Markup =>
  element('text', { x: rounded(x), y: rounded(y), class: style }, text);

function nodeShape(side: Side, node: SceneNode, box: Box): Markup {
  const rows = node.rows.flatMap((row) => seenFrom(side, row) ?? []);
  const lines = [
    ['id', node.title],
    ...rows.map((row) => [`${row.isLabel ? 'label' : 'property'} ${row.change}`, signed(row)]),
    ...(marksOf(node).length > 0 ? [['mark', marksText(node)]] : []),
  ];
  const x = box.x - box.width / 2 + PADDING;
  const top = box.y - ((lines.length - 1) * LINE_HEIGHT) / 2;
  return element(
    'g',
    { class: ['node', ...marksOf(node)].join(' ') },
    rectangle(box, 8),
    lines.map(([style, text], index) => textAt({ x, y: top + index * LINE_HEIGHT }, style, text)),
  );
}

function edgeShape({ change }: SceneEdge, { curve }: Route): Markup {
  const [control, tip] = curve.slice(-2);
  const angle = Math.atan2(control.y - tip.y, control.x - tip.x);
  const behind = (turn: number): Point => ({
    x: tip.x + ARROW_LENGTH * Math.cos(angle + turn),
    y: tip.y + ARROW_LENGTH * Math.sin(angle + turn),
  });
  // The line ends at the foot of the arrowhead, whose tip it would blunt.
  const [start, ...rest] = [...curve.slice(0, -1), behind(0)];
  return element(
    'g',
    { class: `edge ${change}` },
    element('path', { d: `M${pointsText([start])} C${pointsText(rest)}` }),
    element('polygon', { points: pointsText([tip, behind(0.42), behind(-0.42)]) }),
  );
}

const edgeLabel = (edge: SceneEdge, { label }: Route): Markup =>
  element('g', { class: `type ${edge.change}` }, rectangle(label, 4), textAt(label, 'centred', signed(edge)));

export function svgOf(side: Side, scene: Scene, { width, height, boxes, routes }: Layout): Markup {
  const drawn = <Part extends SceneNode | SceneEdge>(
    parts: readonly Part[],
    draw: (part: Part, index: number) => Markup,
  ): Markup[] =>
    parts.flatMap((part, index) => {
      const seen = seenFrom(side, part);
      return seen ? [draw(seen, index)] : [];
    });
  const nodes = drawn(scene.nodes, (node, index) => nodeShape(side, node, boxes[index]));
  return element(
    'svg',
    {
      viewBox: `0 0 ${rounded(width)} ${rounded(height)}`,
      width: rounded(width),
      style: `min-width:${rounded(width * MIN_SCALE)}px`,
      role: 'group',
      'aria-label': `the graph ${side} the run`,
    },
    drawn(scene.edges, (edge, index) => edgeShape(edge, routes[index])),
    drawn(scene.edges, (edge, index) => edgeLabel(edge, routes[index])),
    nodes.length > 0 ? nodes : textAt({ x: width / 2, y: height / 2 }, 'centred id', 'no nodes'),
  );
}
