/** The JSON reports, as `schemas/report.schema.json` describes them. Later releases may add fields. */
import type { ArgumentValue, GraphData, GraphNode } from '../graph/format.js';

/** Lines and columns count from 1, columns in UTF-16 code units; the end is exclusive. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** What stands there, cut short if it is very long. */
  text: string;
}

export interface Diagnostic {
  message: string;
  location?: Location;
  /** Two lines: the source around the place, and marks under it. */
  excerpt?: string;
  help?: string;
}

/** Why a verdict is `unknown`. These fields are present only then. */
export interface Reason {
  reason?: string;
  help?: string;
  /** The step or constraint that stands in the way. */
  obstacle?: Location;
}

export interface Refutation {
  /** It satisfies the assumed constraints. */
  before: GraphData;
  /** The ids of the nodes at which the constraint fails. Empty where it fails as a whole, as `exists A` does. */
  failingNodes: string[];
  /** No graph with fewer nodes would do, and no label, edge or property of this one can go. */
  minimal: boolean;
}

export interface ReportedCounterexample extends Refutation {
  /** By name without `$`: the id of the node that each parameter denotes, or for a Cypher file its value. */
  params: Record<string, ArgumentValue>;
  /** For a Cypher file: a statement that creates `before`. Empty if that has no nodes. */
  create?: string;
  after: GraphData;
  /** For `(rerun)` and `(rollback)`: the graph that `after` should be, where that is not `before`. */
  between?: GraphData;
  /** For the questions of `--also`: why the run aborts at `step`, or loses a batch. */
  error?: string;
  /** The step that breaks the constraint. Missing if the constraint held at no point of the run. */
  step?: Location;
  /** By URL: the text of each CSV file that the run loads. */
  files?: Record<string, string>;
  /** The clause that loses one of its concurrent batches to a deadlock, and goes on without it. */
  lostBatch?: Location;
  /** With `--per-statement`: the last statement of the run, where that is not the last of the script. */
  stoppedAfter?: Location;
  /** Only some of the batches of that statement have committed. */
  betweenBatches?: true;
  /** The migrations that the run leaves out, since an `// assume` of theirs fails. */
  skipped?: string[];
}

/** Puts `text` in the place of `location`, which is empty for an insertion. */
export interface Edit {
  location: Location;
  text: string;
}

/** With these edits the script is proved to keep the constraint, and those that it kept before. */
export interface Repair {
  kind: 'guard' | 'narrow' | 'clean-up';
  /** What the repaired script does differently, as in "also delete the invoices that are left without an account". */
  description: string;
  /** All in one file, in its order, and without overlap. */
  edits: Edit[];
  /** The same as a unified diff, without the lines that name the file. */
  diff: string;
}

/** A read-only query to run before the script. The script keeps the constraint if it returns no row. */
export interface Precondition {
  cypher: string;
}

export interface Oddity {
  /** As in "a node that is both `Token` and `User`". */
  what: string;
  /** What rules it out, in the language of `.kb` files. */
  statement: string;
  /** The name under which `--assume` takes that for granted. */
  assumption: string;
}

/** A constraint from before the run that those after it are not proved to imply. */
export interface RelaxedRule {
  constraint: string;
  /** `weakened` if a constraint of that name is still there. */
  change: 'dropped' | 'weakened';
  location: Location;
}

interface ConstraintResult<Verdict> extends Reason {
  constraint: string;
  verdict: Verdict | 'unknown';
  /** Of the constraint; present unless it passed. */
  location?: Location;
}

interface SolvedResult<Verdict, Evidence> extends ConstraintResult<Verdict> {
  counterexample?: Evidence;
  /** With `illustrate`: a slightly larger counterexample without self-loops and coincidences, if there is one. */
  illustration?: Evidence;
  /** With `explain`: the names of the constraints that the proof used. */
  uses?: string[];
}

export interface VerifyResult extends SolvedResult<'preserved' | 'violated', ReportedCounterexample> {
  file: string;
  action: string;
  /** Where the migrations were verified as one run: all of them. `file` is the one that breaks the constraint, or else the last. */
  sequence?: { file: string; action: string }[];
  /** The migration does not run at all. The constraint is then `(runs)`, and the verdict `unknown`. */
  fault?: 'unreadable' | 'skipped' | 'refused';
  /** The baseline accepts this finding. */
  accepted?: { reason?: string };
  repair?: Repair;
  /** With `assume`: what the proof takes for granted, as statements and declarations of a `.kb` file. */
  assumes?: string[];
  /** Every counterexample has one of these. With all their statements among the constraints, the result is `preserved`. */
  needs?: Oddity[];
  /** A way out that only the user can choose, as it deletes data, makes a value up or changes the constraints. It has no edits. */
  decision?: string;
  /** Where no repair was found. */
  precondition?: Precondition;
}

export interface ImpliesResult extends SolvedResult<'implied' | 'refuted', Refutation> {
  /** What decided it; missing for `unknown`. Later releases may add methods. */
  method?: string;
  /** With `explain`, for some methods: the lines of the proof. `from` counts earlier lines from 1. */
  derivation?: { claim: string; rule: string; from: number[] }[];
}

export interface CheckResult extends ConstraintResult<'holds' | 'violated'> {
  /** In a database: the element ids of the first few. */
  failingNodes?: string[];
  /** In a database: how many there are in all. */
  failingCount?: number;
  /** In a database: those nodes, each with a few properties by which to know it. */
  failingDetails?: GraphNode[];
}

export interface PreflightResult extends CheckResult {
  file: string;
  action: string;
  /** Whether a violated constraint already fails before the run. */
  alreadyViolated?: boolean;
}

export interface ReplayResult extends Reason {
  file: string;
  action: string;
  constraint: string;
  /** `not-reproduced` has a `reason` too. */
  verdict: 'reproduced' | 'not-reproduced' | 'unknown';
}

interface Report {
  version: 1;
  warnings: Diagnostic[];
}

interface ReportWithResults<Result extends { verdict: string }> extends Report {
  verdict: Result['verdict'];
  /** For `unknown`: that of the first such result. */
  reason?: string;
  results: Result[];
}

export interface ReportScope {
  /** Missing if it is not known. Later releases may add runners. */
  runner?: string;
  /** The file that gave it away, unless the user named it. */
  detectedIn?: string;
  verifiedFiles: number;
  foundFiles: number;
}

export interface StoredFile {
  name: string;
  text: string;
  /** The name of the file for each path that it imports. */
  imports: Record<string, string>;
}

/** Each is a constraint file, and then those that it imports. */
export interface StoredConstraints {
  kb: StoredFile[];
  post?: StoredFile[];
  /** With `--git-base`: as they were there. */
  base?: StoredFile[];
}

export interface VerifyReport extends ReportWithResults<VerifyResult> {
  /** With `--cross-check`: what `check` and `preflight` say of the database. */
  crossCheck?: { check: CheckReport; preflight: PreflightReport };
  relaxed?: RelaxedRule[];
  /** For a folder, a selection, or a known runner. */
  scope?: ReportScope;
  /** Of the main command, where there is a counterexample: what `replay` holds it against. */
  constraints?: StoredConstraints;
  /** With a baseline or a `fault`, or where `unknown` does not fail. Then the exit code follows `passed`, and not `verdict`. */
  gate?: {
    passed: boolean;
    failOnUnknown: boolean;
    /** The entries of the baseline that accept nothing any more. Each is among the warnings too. */
    stale: { file: string; action: string; constraint: string; why: string }[];
  };
}

export interface ReplayReport extends ReportWithResults<ReplayResult> {
  /** With `--keep`: the element id of the node of each name, and of each parameter with its `$`. */
  kept?: Record<string, string>;
}

export type PreflightReport = ReportWithResults<PreflightResult>;
export type ImpliesReport = ReportWithResults<ImpliesResult>;
export type CheckReport = ReportWithResults<CheckResult>;

export interface SatReport extends Report, Reason {
  verdict: 'satisfiable' | 'unsatisfiable' | 'unknown';
  model?: GraphData;
  /** Constraints that no graph satisfies together. */
  conflict?: { constraint: string; location: Location }[];
  /** The model or the conflict is as small as can be. */
  minimal?: boolean;
}

export interface ApplyReport extends Report, Reason {
  verdict: 'completed' | 'aborted' | 'unknown';
  /** The graph after a completed run. */
  graph?: GraphData;
  /** The `require` that aborted the run. */
  step?: Location;
}

export interface RegressReport extends Report {
  /** The text of a `.kb` file. */
  kb: string;
}

export interface CompileReport extends Report {
  cypher: string;
  /** The parameters that the statement takes. */
  parameters: string[];
}

export interface PullReport extends Report {
  /** The text of a `.kb` file. */
  kb: string;
  /** What the database declares and the language cannot say. */
  skipped: { name: string; reason: string }[];
}

export interface TranslateReport extends Report {
  /** The text of an `.act` file, whose words in backticks that start with `?` stand for what is not modelled. */
  steps: string;
  approximations: { what: string; location: Location }[];
  /** Parts that may do anything. */
  opaque: { what: string; location: Location }[];
}
