/** What the reader of each changelog format reports, in the order of the file. */
import type { Problem } from '../../../logic/errors.js';
import type { Named, Source, Span } from '../../../logic/script.js';
import type { Convention } from '../names.js';
import type { CypherScript, RunCondition } from '../runner.js';
import type { ChangelogProperties } from './properties.js';

export interface Changeset extends Named {
  readonly reruns: Convention['reruns'];
  /** Liquibase knows a changeset by its name and this, or else the path of its changelog. */
  readonly logicalPath?: string;
  readonly order?: string;
  readonly parse: (warnings: Problem[]) => CypherScript;
}

export interface Reference {
  readonly path: string;
  /** To the changelog. Otherwise it is looked for on the search path. */
  readonly isRelative: boolean;
  readonly span: Span;
}

export interface Include extends Reference {
  /** Set for `includeAll`. A depth of 1 is the folder itself. */
  readonly all?: { readonly minDepth: number; readonly maxDepth: number; readonly ending: string };
  readonly mayBeMissing: boolean;
  readonly isIgnored: boolean;
  readonly logicalPath?: string;
  /** For every changeset that it brings. */
  readonly assumes: readonly RunCondition[];
}

export interface Reading {
  /** Those that are defined so far. */
  readonly properties: () => ChangelogProperties;
  /** Without a value, it depends on how the runner is called. */
  readonly define: (name: string, value: string | undefined, isGlobal: boolean) => void;
  /** The text of another file, if it exists. */
  readonly attach: (reference: Reference) => Source | undefined;
  readonly include: (include: Include) => void;
  readonly add: (changeset: Changeset) => void;
}

export type ReadChangelog = (source: Source, reading: Reading) => void;
