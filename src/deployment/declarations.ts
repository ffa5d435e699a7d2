/** CREATE CONSTRAINT and ALTER CURRENT GRAPH TYPE fail on data that breaks their rules, so after them the data keeps those. */
import type { CypherStatement } from '../cypher/parse/ast.js';
import { declarationOf } from '../cypher/parse/constraints.js';

/**
 * The statements, with a check in the place of each CREATE CONSTRAINT that is sure to be carried out. One with
 * IF NOT EXISTS is not, if the server may have another constraint of its name. The checks of a graph type come
 * before its command.
 */
export function withDeclarations(
  statements: readonly CypherStatement[],
  isFree: (name: string, statement: CypherStatement) => boolean,
): CypherStatement[] {
  const dropped = new Set<string>();
  return statements.flatMap((statement): CypherStatement | CypherStatement[] => {
    if (statement.kind !== 'schema') return statement;
    const { constrains, drops, graphType, span } = statement;
    if (graphType === 'unread') dropped.clear();
    else if (graphType !== undefined && graphType.operation !== 'drop') {
      for (const { name } of graphType.elements) if (name !== undefined) dropped.delete(name);
      const rules = graphType.elements.flatMap(({ declarations, memberships = [] }) => [
        ...declarations,
        ...memberships,
      ]);
      return [...rules.map((declaration) => ({ kind: 'declared' as const, declaration, span })), statement];
    }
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
  const before = isCypher ? `(?:CREATE|[{,])${GAP}CONSTRAINT${GAP}\`?` : String.raw`(?<![\p{L}\d_])`;
  const word = name.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&').replaceAll('`', '``');
  return text.match(new RegExp(String.raw`${before}${word}(?![\p{L}\d_])`, 'giu'))?.length ?? 0;
}
