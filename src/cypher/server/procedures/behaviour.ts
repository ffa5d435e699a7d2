/** What a call of a procedure does, in terms that both the interpreter and the translation know. */
import type { Expression, Query } from '../../parse/ast.js';

/** Names with the expressions that give their values, which are evaluated in the calling row. */
export type BoundNames = readonly (readonly [name: string, value: Expression])[];

/** A query that sees nothing of the statement around it but what is bound here. */
export interface Body {
  readonly query: Query;
  /** For the first part of a UNION alone. */
  readonly variables: BoundNames;
  readonly parameters: BoundNames;
}

export type Behaviour = Readonly<
  // It changes nothing. With `isVoid`, each row goes on once. The run aborts where `abortsIf` is true.
  | { kind: 'reads'; isVoid: boolean; abortsIf?: Expression }
  // It runs plain Cypher for each row, and the columns of the query are fields of the procedure; any other field may
  // have any value. Without columns, each row goes on once.
  | {
      kind: 'query';
      body: Body;
      /** Whether the server has all rows before the first call, and makes all calls before the next clause starts. */
      isEager: boolean;
      /**
       * Whether the run may go on where the query would fail or is given something deleted. Any of its writes may
       * then be left out, a copy may lack its properties, and the fields may have any value.
       */
      swallowsErrors: boolean;
      /** Whether it writes in transactions of its own, so that its writes outlast a batch that fails. */
      commits: boolean;
    }
  // It runs the first branch whose condition is true or missing, and gives each of its rows as the map `value`. A
  // query without parts gives one empty map. For a query without columns, `rowsWithoutColumns` says how many. A
  // condition that it comes to is an error unless it is true or false.
  | {
      kind: 'branches';
      branches: readonly { readonly condition?: Expression; readonly body: Body }[];
      rowsWithoutColumns: 0 | 1;
    }
  // It reads the rows of `source` as it needs them, and runs `action` on them in batches that commit on their own.
  // A batch that fails is left out. A source without rows makes one empty batch. It gives one row. Here and in
  // `rounds`, `$_count` and `$_total` may be any integers, and others each time, unless they are bound.
  | {
      kind: 'batches';
      source: Body;
      /** It starts with the columns of the source as variables, or with none if `bindsColumns` is false. */
      action: Body;
      bindsColumns: boolean;
      /** Whether the columns are parameters too. */
      columnsAreParameters: boolean;
      /** Whether the action runs once for each row, or once on all the rows of a batch, with their columns. */
      runs: 'row' | 'batch';
      /** Undefined if it is computed. */
      size: number | undefined;
      mayBeParallel: boolean;
      /** `no` and `yes` are certain: whether the server takes the text of the action. */
      compiles: 'yes' | 'no' | 'maybe';
    }
  // It runs the query in transactions of their own until that returns 0 or fails. It gives one row.
  | {
      kind: 'rounds';
      body: Body;
      /** `no` and `yes` are certain: whether the query has its parameters, and returns one column of integers. */
      compiles: 'yes' | 'no' | 'maybe';
    }
  // It moves the edges, labels and properties of the nodes to the first, deletes the others, and gives `node`. It is
  // eager. It skips a later node that is already deleted, and gives no row for a list that is null or empty.
  | {
      kind: 'mergeNodes';
      nodes: Expression;
      config?: Expression;
      /** False only if each key that a merged node had ends with a value that one of them had for it. */
      mayCombine: boolean;
      /** Under a policy that APOC does not know, the first node keeps its own value, or stays without one. */
      mayCopyNothing: boolean;
      /** False only if APOC takes the options without an error. */
      mayRefuseOptions: boolean;
      /** False only if every edge between merged nodes is kept as a loop. */
      mayDropLoops: boolean;
      /** Whether parallel edges of the first node, its own too, may become one with any values. */
      mayMergeEdges: boolean;
    }
  // It may do anything. `what` names it for the user.
  | { kind: 'unknown'; what: string }
>;

export type BehaviourOf<Kind> = Extract<Behaviour, { kind: Kind }>;
