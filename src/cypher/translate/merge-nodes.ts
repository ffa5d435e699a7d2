/** `apoc.refactor.mergeNodes`. Each node has a survivor, which gets its labels, its properties and its edges. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value } from '../../logic/facts/formula.js';
import { EDGE, FIRST, NODE } from '../../logic/facts/values.js';
import type { Behaviour } from '../server/procedures/behaviour.js';
import type { Call } from '../server/procedures/syntax.js';
import { exactly } from './bounds.js';
import { contains, everyItem, hasItem, itemOf, someItem } from './collections.js';
import { someCreated } from './effects.js';
import { EDGE_TYPE, END, hasEnds, START } from './graph.js';
import { changesExistence } from './history.js';
import { meaning } from './meaning.js';
import { entityTraits, fits, type Frame, operand } from './operand.js';
import type { Records } from './procedures.js';
import type { Stage } from './stage.js';
import { mayName, ONE_ROW, someRow, type Write } from './writes.js';

const x = f.variable('x');

export function mergeNodes(
  stage: Stage,
  frame: Frame,
  clause: Call,
  behaviour: Behaviour & { kind: 'mergeNodes' },
): Records {
  const { builder } = stage;
  const { history } = builder;
  const { mayCombine, mayCopyNothing, mayRefuseOptions, mayDropLoops, mayMergeEdges } = behaviour;
  const rows = frame.table;
  const outer = builder.regions.filter(({ exposesReads }) => exposesReads);
  return builder.within({ syntax: behaviour, exposesReads: true, thread: undefined }, (region) => {
    const reader = stage.reader(frame);
    const given = reader.value(behaviour.nodes);
    const list = given.value;
    // It fails on a node that is gone, and on values that it cannot combine.
    const row = f.renaming(rows.keys);
    const isShared = f.exists(
      row.variables,
      f.and([
        row.formula(rows.holds),
        f.not(f.allSame(row.variables, rows.keys)),
        someItem(list, (node) => contains(row.value(list), node)),
      ]),
    );
    const isOdd = someItem(list, (node) =>
      f.or([
        f.not(NODE.of([node])),
        reader
          .with({ place: { ...reader.situation.place, regions: outer } })
          .mayBeDeleted(operand(node, entityTraits('node'))),
      ]),
    );
    reader.risk(
      mayCombine || mayRefuseOptions || mayMergeEdges || builder.constrained.length > 0
        ? f.TRUE
        : f.or([isShared, isOdd, f.not(fits(given, 'LIST'))]),
      given,
    );
    builder.approximate('which values merged nodes keep');

    const count = history.writes.length;
    /** Whether no other write of this kind takes turns with the merging. */
    const isAlone = (matters: (write: Write) => boolean): boolean =>
      builder.interference
        .writesAround({ regions: outer })
        .every((write) => region.writes.includes(write) || !matters(write));
    const listed = new Predicate('listed', [x], () => ({
      definition: f.and([NODE.of([x]), someRow({ rows }, (own) => contains(own.value(list), x))]),
    }));
    const isListed = (node: Value): Formula => listed.of([node]);
    const survivor: Mapping = new Mapping('survivor', [x], () => {
      const own = survivor.of();
      const isAfterFirst = (nodes: Value): Formula =>
        f.and([contains(nodes, x), f.not(f.same(x, itemOf(nodes, FIRST)))]);
      const goesToFirst = everyItem(list, (node) =>
        f.or([f.same(survivor.of([node]), itemOf(list, FIRST)), f.not(wasAlive(node))]),
      );
      return {
        facts: [
          f.either(isListed(x), f.and([isListed(own), f.same(survivor.of([own]), own)]), f.same(own, x)),
          f.or([f.same(own, x), someRow({ rows }, (row) => isAfterFirst(row.value(list)))]),
        ],
        axioms: isAlone(changesNodes)
          ? [f.forAll(rows.keys, f.implies(f.and([rows.holds, f.not(isShared)]), goesToFirst))]
          : [],
        usually: f.choice(isListed(x), own, x),
      };
    });
    meaning(survivor, { kind: 'survivor', writer: clause });
    const after = (node: Value): Value => survivor.of([node]);
    const isGone = (node: Value): Formula => f.not(f.same(after(node), node));
    const wasAlive = (node: Value): Formula => history.isAlive(count, 'node', node);
    const source = f.variable('y', NODE);
    const someMerged = (node: Value, test: Formula): Formula =>
      f.exists([source], f.and([f.same(after(source), node), test]));
    const common = { writer: clause, rows: ONE_ROW, hits: isListed };

    builder.write({
      ...common,
      kind: 'label',
      isAdded: true,
      names: undefined,
      sets: () => f.TRUE,
      isExact: false,
      describe: (label, node, own, before) =>
        isAlone((write) => write.kind === 'label' && mayName(write.names, label))
          ? f.or([isGone(node), f.iff(own, f.or([before(node), someMerged(node, before(source))]))])
          : f.TRUE,
    });
    builder.write({
      ...common,
      kind: 'property',
      entity: 'node',
      keys: undefined,
      entry: () => ({ when: f.TRUE }),
      describe: (key, node, own, before) => {
        if (!isAlone((write) => write.kind === 'property' && mayName(write.keys, key))) return f.TRUE;
        const had = (value: Value): Formula => f.isPresent(before(value));
        const isTaken = f.and([
          someMerged(node, f.same(before(source), own)),
          f.implies(someMerged(node, had(source)), f.isPresent(own)),
        ]);
        const isJoined = f.and([
          f.isPresent(own),
          someMerged(node, f.and([had(source), f.not(f.same(source, node))])),
        ]);
        const isOwn = mayCopyNothing ? f.same(own, before(node)) : f.FALSE;
        return f.or([f.not(isListed(node)), isGone(node), isTaken, isOwn, mayCombine ? isJoined : f.FALSE]);
      },
    });

    const edge = f.variable('e', EDGE);
    const touches = (each: Value): Formula => f.or([START, END].map((end) => isListed(end.of([each]))));
    const isCopy = (copy: Value, original: Value): Formula =>
      f.and([
        hasEnds(copy, after(START.of([original])), after(END.of([original]))),
        f.same(EDGE_TYPE.of([copy]), EDGE_TYPE.of([original])),
      ]);
    /** That the copy is created with what the original had, for the keys that the constraints read. */
    const hasValuesOf = (copy: Value, original: Value): Formula[] =>
      mayMergeEdges || !isAlone((write) => write.kind === 'property' && write.entity !== 'node')
        ? []
        : (builder.setting.edgeKeys ?? []).map((key) =>
            f.same(history.initialProperty(key).of([copy]), history.propertyOf(count, 'edge', original, key)),
          );
    const keepsEdges = (): boolean =>
      isAlone((write) => changesExistence(write, 'edge', undefined) || changesNodes(write));
    const deleted: Predicate = new Predicate('replaced', [x], () => {
      const copy = f.variable('c', EDGE);
      const becomesLoop = f.same(after(START.of([edge])), after(END.of([edge])));
      const isKept = f.exists(
        [copy],
        f.and([
          isCopy(copy, edge),
          history.isAlive(end, 'edge', copy),
          f.or([f.same(copy, edge), f.and(hasValuesOf(copy, edge))]),
        ]),
      );
      const wasThere = f.and([
        history.isAlive(count, 'edge', edge),
        touches(edge),
        ...[START, END].map((side) => wasAlive(side.of([edge]))),
      ]);
      return {
        atMost: f.and([EDGE.of([x]), touches(x)]),
        axioms: keepsEdges()
          ? [f.forAll([edge], f.implies(wasThere, f.or([isKept, mayDropLoops ? becomesLoop : f.FALSE])))]
          : [],
      };
    });
    const made = someCreated(builder, 'edge', clause, (copy) =>
      f.and([
        touches(copy),
        keepsEdges()
          ? f.or([
              deleted.of([copy]),
              f.exists(
                [edge],
                f.and([history.isAlive(count, 'edge', edge), isCopy(copy, edge), ...hasValuesOf(copy, edge)]),
              ),
            ])
          : f.TRUE,
      ]),
    );
    meaning(made, { kind: 'made', writer: clause });
    meaning(deleted, { kind: 'deleted', writer: clause });
    const unknown = {
      names: undefined,
      keys: undefined,
      labelOf: () => f.FALSE,
      propertyOf: () => undefined,
    };
    builder.write({
      ...common,
      ...unknown,
      kind: 'create',
      entity: 'edge',
      made,
      hits: (value) => made.of([value]),
    });
    if (mayMergeEdges)
      builder.write({
        ...common,
        kind: 'property',
        entity: 'edge',
        keys: undefined,
        entry: () => ({ when: f.TRUE }),
        hits: touches,
      });
    builder.write({
      ...common,
      kind: 'delete',
      entity: 'edge',
      types: undefined,
      detaches: false,
      hits: (value) => deleted.of([value]),
    });
    builder.write({ ...common, kind: 'delete', entity: 'node', types: [], detaches: true, hits: isGone });
    const end = history.writes.length;

    const table = builder.table(
      clause,
      'yielded',
      rows.keys,
      exactly(f.and([rows.holds, hasItem(list, FIRST)])),
    );
    return { table, scope: new Map([['node', operand(itemOf(list, FIRST), entityTraits('node'))]]) };
  });
}

const changesNodes = (write: Write): boolean => changesExistence(write, 'node', undefined);
