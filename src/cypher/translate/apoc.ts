/** The APOC procedures that refactor a graph. */
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept } from '../../logic/terms.js';
import type { Change } from '../../logic/script.js';
import type { SymbolKind } from '../../logic/vocabulary.js';
import { PRESENT } from './bounds.js';
import type { Access } from './builder.js';
import { nodesIn } from './columns.js';
import { deleteNodes } from './delete.js';
import { addEdges, deleteEdges, type EdgeSet, edgesOf, removePairs } from './edges.js';
import { type Frame, type Operand, UNKNOWN } from './frame.js';
import { anyWrites, asAnyWrites, runsOnceOnCommittedData } from './loops.js';
import { literalsOf } from './truth.js';
import { assign, changeLabels } from './updates.js';

type Procedure = (frame: Frame, given: readonly Operand[]) => void;

function textOf(operand: Operand | undefined): string | undefined {
  return operand?.kind === 'literal' && typeof operand.value === 'string'
    ? operand.value.normalize('NFC')
    : undefined;
}

/** A name that reached the call through a variable may be no word yet, and a pattern of any type would miss it. */
function wordOf({ builder }: Frame, kind: SymbolKind, operand: Operand | undefined): string | undefined {
  const text = textOf(operand);
  return text !== undefined && builder.words.all[kind].has(text) ? text : undefined;
}

function anyOfKind(frame: Frame, kind: SymbolKind): void {
  const effects = kind === 'key' ? (['set'] as const) : (['add', 'remove'] as const);
  const writes = [...frame.builder.words.all[kind]].flatMap((name) =>
    effects.map((effect): Access => ({ kind, name, effect })),
  );
  anyWrites(frame, writes, false);
}

/** Replaces each edge by the one that `replacement` makes of it, or changes any edges if that is not known. */
function rewriting(
  replacement: (set: EdgeSet, frame: Frame, given: readonly Operand[]) => EdgeSet | undefined,
): Procedure {
  return (frame, given) => {
    const edge = given.at(0);
    const found = edge?.kind === 'edge' ? edgesOf(frame, edge) : undefined;
    const replacements = found?.sets.map((set) => replacement(set, frame, given));
    if (edge?.kind !== 'edge' || !replacements?.every((set) => set !== undefined))
      return anyOfKind(frame, 'edge');
    for (const set of replacements) addEdges(frame, set);
    deleteEdges(frame, edge, found);
  };
}

/** apoc.refactor.to and from. */
function redirecting(moved: 'start' | 'end'): Procedure {
  return rewriting(({ type }, { table }, [edge, node]) => {
    if (
      edge.kind !== 'edge' ||
      edge.ways.length > 1 ||
      edge.marker !== undefined ||
      node?.kind !== 'node' ||
      table.optionalOf(node.column)
    )
      return undefined;
    const [start, end] = edge.ways[0].backward ? [edge.to, edge.from] : [edge.from, edge.to];
    return { type, pairs: moved === 'end' ? table.pairs(start, node.column) : table.pairs(node.column, end) };
  });
}

/** A third argument limits the renaming to a list, unless that is empty. */
function renaming(
  kind: SymbolKind,
  rename: (frame: Frame, from: string, to: string, where: Concept, isAll: boolean) => void,
): Procedure {
  return (frame, given) => {
    const [from, to] = [given.at(0), given.at(1)].map((operand) => wordOf(frame, kind, operand));
    if (from === undefined || to === undefined || from === to) return anyOfKind(frame, kind);
    const [list, isPlain] = [given.at(2), runsOnceOnCommittedData(frame)];
    const isAll = list === undefined || (list.kind === 'list' && list.items.length === 0);
    if (!isAll) frame.builder.approximate('what is renamed');
    frame.builder.note({ kind, name: from, effect: 'read' });
    const run = (inner: Frame): void => rename(inner, from, to, s.everywhere(inner.table.hasRows()), isAll);
    if (isPlain) run(frame);
    else asAnyWrites(frame, run);
  };
}

const someOf = ({ builder }: Frame, nodes: Concept[], isAll: boolean): Concept =>
  builder.snapshot(s.and([...nodes, builder.living(), isAll ? ANY : builder.unknownNodes()]));

function labelling(change: Change): Procedure {
  return (frame, [target = UNKNOWN, list = UNKNOWN]) => {
    const nodes = nodesIn(
      frame,
      target.kind === 'list' && target.items.length === 1 ? target.items[0] : target,
    );
    const names = literalsOf(list)?.map((name) => String(name).normalize('NFC'));
    const column = target.kind === 'node' ? target.column : undefined;
    if (names !== undefined) return changeLabels(frame, { nodes, column }, names, change);
    changeLabels(
      frame,
      { nodes, column },
      [{ kind: 'literal', value: null, span: frame.builder.span }],
      change,
    );
  };
}

/** The other way to merge properties combines them into lists. */
function picksOneValue(config: Operand | undefined): boolean {
  if (config?.kind !== 'map' || config.entries.has('singleElementAsArray')) return config === undefined;
  const policy = config.entries.get('properties');
  return policy === undefined || ['discard', 'overwrite'].includes(textOf(policy) ?? '');
}

/** One node of the list stays, and gets the labels and the edges of the others. */
const mergeNodes: Procedure = (frame, given) => {
  const [list = UNKNOWN, config] = [given.at(0), given.at(1)];
  const { builder } = frame;
  const { label: labels, edge: types, key: keys } = builder.words.all;
  builder.approximate('the outcome of mergeNodes');
  const merged = s.or((list.kind === 'list' ? list.items : [list]).map((item) => nodesIn(frame, item)));
  const some = (): Concept => s.and([merged, builder.unknownNodes()]);
  for (const name of labels) {
    builder.note({ kind: 'label', name, effect: 'read' });
    changeLabels(
      frame,
      { nodes: s.and([some(), s.some(t.ANYWHERE, s.and([merged, t.label(name)]))]) },
      [name],
      'add',
    );
  }
  for (const key of keys) {
    const [target, value] = [{ nodes: some(), column: builder.newId() }, builder.unknownKey()];
    builder.note({ kind: 'key', name: key, effect: 'read' });
    const hasValue = t.property(value, PRESENT);
    builder.assume(t.every(s.and([target.nodes, t.property(key, PRESENT)]), hasValue));
    for (const test of picksOneValue(config) ? (builder.words.tests.get(key) ?? []) : []) {
      const fails = (name: string): Concept =>
        s.and([t.property(name, PRESENT), s.not(t.property(name, test))]);
      builder.assume(
        t.every(s.and([target.nodes, fails(value)]), s.some(t.ANYWHERE, s.and([merged, fails(key)]))),
      );
    }
    assign(frame, target, key, { kind: 'property', column: target.column, key: value });
  }
  const among = r.union([t.IDENTITY, r.product(merged, merged)]);
  for (const type of types) {
    builder.note({ kind: 'edge', name: type, effect: 'read' });
    addEdges(frame, {
      type,
      pairs: r.intersection(
        r.sequence([among, builder.snapshot(t.edge(type)), among]),
        builder.unknownPairs(),
      ),
    });
    removePairs(
      frame,
      type,
      r.intersection(r.union([r.product(merged, ANY), r.product(ANY, merged)]), builder.unknownPairs()),
    );
  }
  const gone = some();
  builder.detached.push(gone);
  deleteNodes(frame, gone);
};

/** By name in lower case. */
export const REFACTORINGS: ReadonlyMap<string, Procedure> = new Map<string, Procedure>([
  [
    'apoc.refactor.settype',
    rewriting(({ pairs }, frame, given) => {
      const type = wordOf(frame, 'edge', given.at(1));
      return type === undefined ? undefined : { type, pairs };
    }),
  ],
  ['apoc.refactor.invert', rewriting(({ type, pairs }) => ({ type, pairs: r.inverse(pairs) }))],
  ['apoc.refactor.to', redirecting('end')],
  ['apoc.refactor.from', redirecting('start')],
  [
    'apoc.refactor.rename.label',
    renaming('label', (frame, from, to, where, isAll) => {
      const nodes = someOf(frame, [t.label(from), where], isAll);
      changeLabels(frame, { nodes }, [to], 'add');
      changeLabels(frame, { nodes }, [from], 'remove');
    }),
  ],
  [
    'apoc.refactor.rename.nodeproperty',
    renaming('key', (frame, from, to, where, isAll) => {
      const target = {
        nodes: someOf(frame, [t.property(from, PRESENT), where], isAll),
        column: frame.builder.newId(),
      };
      assign(frame, target, to, { kind: 'property', column: target.column, key: from });
      assign(frame, target, from, { kind: 'literal', value: null });
    }),
  ],
  [
    'apoc.refactor.rename.type',
    renaming('edge', (frame, from, to, where, isAll) => {
      const some = (pairs: t.Role): t.Role =>
        isAll ? pairs : r.intersection(pairs, frame.builder.unknownPairs());
      const pairs = some(frame.builder.snapshot(r.restrict(where, t.edge(from), ANY)));
      addEdges(frame, { type: to, pairs });
      removePairs(frame, from, some(pairs));
    }),
  ],
  ['apoc.refactor.rename.typeproperty', () => undefined],
  ['apoc.refactor.mergenodes', mergeNodes],
  ['apoc.create.addlabels', labelling('add')],
  ['apoc.create.removelabels', labelling('remove')],
]);
