/** What the clauses of one file share while they are translated. */
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import * as f from '../../logic/facts/formula.js';
import { type Formula, Mapping, Predicate, type Value, type Variable } from '../../logic/facts/formula.js';
import type { ParameterTypes } from '../../logic/parameter-types.js';
import type { Span } from '../../logic/script.js';
import type { Literal, PropertyTest } from '../../logic/values.js';
import type { Clause, Expression, Query } from '../parse/ast.js';
import type { RowStage } from '../run/trace.js';
import { type Bounds, isExact } from './bounds.js';
import { History } from './history.js';
import { Interference, type Place } from './interference.js';
import { meaning } from './meaning.js';
import { hasDeclaredType } from './parameters.js';
import type { Modification, Region, Table, Turns, Write } from './writes.js';

/** What the user says that a procedure can change. */
export interface DeclaredEffect {
  readonly kind: 'label' | 'edge' | 'key' | 'node';
  readonly name: string;
  readonly effect: 'add' | 'remove' | 'set';
}

export interface TranslationSetting {
  /** By name in lower case. */
  readonly procedures: ReadonlyMap<string, readonly DeclaredEffect[]>;
  /** Parameters with a known value. The others range over all values. */
  readonly values?: ReadonlyMap<string, Literal>;
  readonly parameters?: ParameterTypes;
  /** The keys that the constraints read on edges. */
  readonly edgeKeys?: readonly string[];
  /** The keys of edges that the constraints have. The server is likely to have them too. */
  readonly uniqueEdges?: readonly { readonly labelOrType: string; readonly keys: readonly string[] }[];
  /** What the constraints ask of each key. */
  readonly tests: ReadonlyMap<string, readonly PropertyTest[]>;
}

/** The rows of a LOAD CSV, and the line of each. */
export interface CsvFile {
  readonly clause: Clause & { kind: 'loadCsv' };
  readonly rows: Formula;
  readonly line: Value;
}

export interface Remark {
  readonly span: Span;
  readonly what: string;
  readonly help?: string;
}

/** It holds in every run that completes. */
export interface Guarantee {
  readonly formula: Formula;
  readonly span: Span;
}

/** Something that may happen in a run, to be ruled out from the first `assumptions` alone. */
export interface Possibility {
  readonly formula: Formula;
  readonly assumptions: number;
}

export interface Hazard extends Possibility {
  readonly problem: Problem;
  readonly aborts: boolean;
}

/**
 * A clause that goes on after an error. Suppose that it meets none, and go on as if errors did no harm: if no row then
 * comes to anything that can fail, no row does in a real run either, and `unfailing` holds.
 */
export interface Safeguard extends Possibility {
  readonly unfailing: Formula;
  /** Set if the facts are right only where nothing fails. */
  readonly needed: Remark | undefined;
}

export class Builder {
  readonly history = new History();
  readonly interference = new Interference(this.history);
  readonly assumptions: Guarantee[] = [];
  /** Each says that some row comes to something that can fail. A run in which all are false raises no error. */
  readonly risks: Formula[] = [];
  readonly hazards: Hazard[] = [];
  readonly safeguards: Safeguard[] = [];
  readonly approximations: Remark[] = [];
  readonly opaque: Remark[] = [];
  /** The tables whose rows are not defined, or that other facts are about. */
  readonly tables: Predicate[] = [];
  /** The paths of any length that patterns ask about. */
  readonly closures: Predicate[] = [];
  readonly csvFiles: CsvFile[] = [];
  readonly parameters = new Map<string, Mapping>();
  /** The functions and operators, by name. */
  readonly functions = new Map<string, Mapping>();
  readonly keyTests = new Map<string, Predicate>();
  /** The keys and labels that a constraint of the file's own speaks of. */
  readonly constrained: { readonly labelOrType?: string; readonly keys?: readonly string[] }[] = [];
  regions: readonly Region[] = [];
  /** The number of writes, and of assumptions, when the transaction began. */
  transaction = { writes: 0, assumptions: 0 };
  /** The counts that the statement may compare an aggregate with. */
  thresholds: readonly number[] = [];
  /** The expressions that are only compared with others. */
  readonly compared = new Set<Expression>();
  /** Whether an error here would be swallowed. */
  isSwallowing = false;
  /** Whether the server is known to take the texts that APOC is given here. */
  textsCompile = false;
  /** Whether the clauses in hand stand for a procedure, and are not the user's own. */
  isExpansion = false;
  /** Whether other batches run at the same time. */
  isConcurrent = false;

  constructor(
    readonly setting: TranslationSetting,
    /** Of the clause in hand. */
    public span: Span,
  ) {}

  /** Translates until what it supposed about its own writes is right. */
  settle<Result>(work: () => Result): Result {
    const { history, assumptions, risks, hazards, safeguards, approximations, opaque, tables, csvFiles } =
      this;
    const lists = [
      history.writes,
      assumptions,
      risks,
      hazards,
      safeguards,
      approximations,
      opaque,
      tables,
      csvFiles,
      this.closures,
    ];
    const lengths = lists.map(({ length }) => length);
    for (;;) {
      const result = work();
      if (this.interference.wasRight()) return result;
      lists.forEach((list, index) => (list.length = lengths[index]));
    }
  }

  placeOf(keys: readonly Variable[]): Place {
    const { regions } = this;
    return {
      count: this.history.writes.length,
      regions,
      keys,
      turns: regions.flatMap(({ turns }) => turns ?? []),
    };
  }

  /** With `isApart`, the work is in transactions of its own, which do not see what this one has written. */
  within<Result>(
    {
      isApart = false,
      ...given
    }: Pick<Region, 'syntax' | 'exposesReads' | 'isScanning' | 'thread'> & { isApart?: boolean },
    work: (region: Region) => Result,
  ): Result {
    const [outer, first] = [this.regions, this.history.writes.length];
    const since = isApart ? this.transaction.writes : first;
    const region: Region = { ...given, isApart, since, first, writes: [], isOpen: true };
    this.regions = [...outer, region];
    const result = work(region);
    this.regions = outer;
    region.isOpen = false;
    if (region.turns?.last === Infinity) region.turns.last = this.history.writes.length;
    return result;
  }

  /** The order in which the rows came to a stage. Batches that run at the same time have none. */
  turnsAt(
    syntax: Clause,
    stage: RowStage,
    keys: readonly Variable[],
    first = this.history.writes.length,
    last = Infinity,
  ): Turns | undefined {
    if (this.isConcurrent || keys.length === 0) return undefined;
    const [one, other] = [keys.map(f.copyOf), keys.map(f.copyOf)];
    const isBefore: Predicate = new Predicate('isBefore', [...one, ...other], () => {
      const [forth, back] = [isBefore.of(), isBefore.of([...other, ...one])];
      return {
        facts: [f.either(f.allSame(one, other), f.not(forth), f.iff(forth, f.not(back)))],
        usually: forth,
      };
    });
    return { keys, isBefore: meaning(isBefore, { kind: 'before', syntax, stage, keys }), first, last };
  }

  write(
    write: Modification &
      Pick<Write, 'writer' | 'rows'> &
      Partial<Pick<Write, 'target' | 'hits' | 'isOnNew' | 'copies'>>,
  ): void {
    const { target, hits = (entity: Value) => f.same(entity, target as Value), isOnNew = false } = write;
    const threadIn = ({ thread }: Region): Region['thread'] =>
      thread?.every((key) => write.rows.keys.includes(key)) ? thread : undefined;
    const threads = new Map(this.regions.map((region) => [region, threadIn(region)]));
    const whole = {
      ...write,
      target,
      hits,
      isOnNew,
      threads,
      span: this.span,
      index: this.history.writes.length,
    };
    this.history.writes.push(whole);
    for (const region of this.regions) region.writes.push(whole);
  }

  /** The rows at a stage of a clause. Those for the `items` of a FOREACH are in no trace, and must be exact.
   * `more` may speak of the table itself, and is read last of all. */
  table(
    syntax: Clause | Query,
    stage: RowStage | 'items',
    keys: readonly Variable[],
    bounds: Bounds,
    more?: (table: Table) => Pick<f.Theory<Formula>, 'facts' | 'axioms'>,
  ): Table {
    const isDefined = isExact(bounds) && more === undefined;
    const ranged = (formula: Formula): Formula => f.and([formula, ...keys.map(f.inRange)]);
    const symbol = new Predicate(`${stage === 'out' ? 'rows' : stage}${this.tables.length + 1}`, keys, () =>
      isDefined
        ? { definition: ranged(bounds.must) }
        : { atLeast: ranged(bounds.must), atMost: ranged(bounds.may), ...more?.(table) },
    );
    if (stage !== 'items') meaning(symbol, { kind: 'rows', syntax, stage });
    const table: Table = { keys, holds: symbol.of() };
    this.tables.push(symbol);
    return table;
  }

  /** The run aborts unless each row satisfies this. */
  require({ keys, holds }: Table, { must, may }: Bounds): void {
    this.risk({ keys, holds }, f.not(must));
    this.assume(f.forAll(keys, f.implies(holds, may)));
  }

  assume(formula: Formula): void {
    if (formula !== f.TRUE) this.assumptions.push({ formula, span: this.span });
  }

  /** A row that satisfies this may raise an error. */
  risk({ holds }: Table, condition: Formula): void {
    if (condition === f.FALSE) return;
    // The server checks the types of parameters before there is any row.
    const body = condition.free.length === 0 && condition !== f.TRUE ? condition : f.and([holds, condition]);
    this.risks.push(f.exists(body.free, body));
  }

  approximate(what: string, span = this.span): void {
    this.approximations.push({ what, span });
  }

  parameter(name: string): Value {
    const given = this.setting.values?.get(name);
    if (given !== undefined) return f.constant(given);
    return getOrCreate(this.parameters, name, () => {
      const type = this.setting.parameters?.get(name);
      const symbol: Mapping = new Mapping(`$${name}`, [], () => ({
        facts: [
          this.history.isNoUuid(symbol.of()),
          ...(type ? [hasDeclaredType(symbol.of(), type, this.history)] : []),
        ],
      }));
      return meaning(symbol, { kind: 'parameter', name });
    }).of();
  }
}
