/** Cypher statements that all run, in order. Nothing is translated before it is asked for. */
import type { CypherFile } from '../../cypher/parse/ast.js';
import type { Problem } from '../../logic/errors.js';
import type { Constraint, Span } from '../../logic/script.js';
import type { Settings } from '../goal.js';
import type { Premises } from '../premises.js';
import type { Verifier } from '../verifier.js';
import { LargeFileVerifier } from './large.js';
import { mayDeleteNodes, type Piece } from './pieces.js';
import { isLarge } from './size.js';
import type { TranslatedFile } from './translated-file.js';
import { CypherVerifier } from './verifier.js';

export class CypherProgram {
  /** It is too much to search or repair as a whole. */
  readonly isLarge: boolean;
  private known: TranslatedFile | undefined;

  constructor(
    readonly name: string,
    readonly span: Span,
    readonly file: CypherFile,
    readonly translate: (part: CypherFile) => TranslatedFile,
    /** The statements that change data, if each can be taken on its own. */
    readonly pieces: readonly Piece[],
    /** Why a constraint cannot be proved, if a name in the file is spelled almost like one of its words. */
    readonly confusionWith: (goal: Constraint) => Problem | undefined,
  ) {
    this.isLarge = isLarge(file);
  }

  get translated(): TranslatedFile {
    return (this.known ??= this.translate(this.file));
  }

  get deletes(): boolean {
    if (this.isLarge) return mayDeleteNodes(this.file);
    return this.translated.translation.history.writes.some(
      (write) => write.kind === 'delete' && write.entity !== 'edge',
    );
  }

  verifier(premises: Premises, settings: Settings): Verifier {
    return new (this.isLarge ? LargeFileVerifier : CypherVerifier)(this, premises, settings);
  }
}
