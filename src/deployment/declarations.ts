/** CREATE CONSTRAINT fails on data that breaks it, so after it the data keeps it. */
import type { CypherStatement } from '../cypher/parse/ast.js';
import { declarationOf } from '../cypher/parse/constraints.js';

/**
 * The statements, with a check in the place of each CREATE CONSTRAINT that is sure to be carried out. One with
 * IF NOT EXISTS is not, if the server may have another constraint of its name.
 */
export function withDeclarations(
  statements: readonly CypherStatement[],
  isFree: (name: string, statement: CypherStatement) => boolean,
): CypherStatement[] {
  const dropped = new Set<string>();
  return statements.map((statement) => {
    if (statement.kind !== 'schema') return statement;
    const { constrains, drops, span } = statement;
    if (drops?.name !== undefined) dropped.add(drops.name);
    if (constrains === undefined) return statement;
    const { name, ifNotExists } = constrains;
    const wasDropped = name !== undefined && dropped.delete(name);
    const mayDoNothing = ifNotExists === true && name !== undefined && !wasDropped;
    if (mayDoNothing && !isFree(name, statement)) return statement;
    const declaration = declarationOf(constrains);
    return declaration === undefined ? statement : { kind: 'declared', declaration, constrains, span };
  });
}

const GAP = String.raw`(?:\s|//.*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)*`;

/** How often a migration may give a constraint this name. In another language than Cypher, any mention may. */
export function timesNamed(name: string, text: string, isCypher: boolean): number {
  const before = isCypher ? `CREATE${GAP}CONSTRAINT${GAP}\`?` : String.raw`(?<![\p{L}\d_])`;
  const word = name.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&').replaceAll('`', '``');
  return text.match(new RegExp(String.raw`${before}${word}(?![\p{L}\d_])`, 'giu'))?.length ?? 0;
}
