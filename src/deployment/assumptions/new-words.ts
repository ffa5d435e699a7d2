/** The labels, edge types and keys that a run brings into the graph. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { wordsExpectedBy, wordsOf, type WordUse } from '../../cypher/parse/words.js';
import { allSteps, type Action, type Span, termsOf } from '../../logic/script.js';
import { childOccurrences, type Occurrence } from '../../logic/traverse.js';
import { edgeKeySymbol, symbol, symbolOf, symbolWrittenBy } from '../../logic/vocabulary.js';
import type { CypherProgram } from '../../verify/cypher/program.js';
import { isAction, type Program } from '../../verify/verifier.js';

/** The symbols that it adds before it has read them as if they were there. */
export const introducedBy = (program: Program): Set<string> =>
  isAction(program) ? byAction(program) : program.isLarge ? byPatterns(program) : byCypher(program);

function byAction({ steps }: Action): Set<string> {
  const [expected, introduced] = [new Set<string>(), new Set<string>()];
  const seen = new Set<string>();
  for (const step of allSteps(steps)) {
    const pending: Occurrence[] = termsOf(step).map((term) => ({ term, positive: true }));
    for (const occurrence of pending) {
      const { term, positive } = occurrence;
      if (seen.has(`${positive} ${term.id}`)) continue;
      seen.add(`${positive} ${term.id}`);
      if (positive && (term.kind === 'label' || term.kind === 'edge' || term.kind === 'property'))
        expected.add(symbolOf(term));
      pending.push(...childOccurrences(occurrence));
    }
    const isRemoval =
      ('change' in step && step.change === 'remove') || ('value' in step && step.value.kind === 'null');
    const written = isRemoval ? undefined : symbolWrittenBy(step);
    if (written !== undefined && !expected.has(written)) introduced.add(written);
  }
  return introduced;
}

function isOnlyRemoved(statement: CypherStatement, key: string): boolean {
  const values = syntaxIn(statement).flatMap((part) =>
    part.kind === 'property' && 'value' in part && part.key === key ? part.value : [],
  );
  return values.length > 0 && values.every((value) => value.kind === 'literal' && value.value === null);
}

const symbolsOf = ({ kind, name }: WordUse): string[] => [
  symbol(kind, name),
  ...(kind === 'key' ? [edgeKeySymbol(name)] : []),
];

/** For a file that is too large to translate: what its CREATE and MERGE clauses write out. */
function byPatterns({ file }: CypherProgram): Set<string> {
  const [expected, introduced] = [new Set<string>(), new Set<string>()];
  for (const statement of file.statements.filter((each) => each.kind === 'query')) {
    for (const each of wordsExpectedBy(statement).flatMap(symbolsOf)) expected.add(each);
    const parts = statement.query.parts.map((part) =>
      part.filter(({ kind }) => kind === 'create' || kind === 'merge'),
    );
    const written = wordsOf({ statements: [{ ...statement, query: { ...statement.query, parts } }] });
    for (const each of written.flatMap(symbolsOf)) if (!expected.has(each)) introduced.add(each);
  }
  return introduced;
}

function byCypher({ file, translated }: CypherProgram): Set<string> {
  const [expected, introduced] = [new Set<string>(), new Set<string>()];
  const { writes } = translated.translation.history;
  const isIn = (outer: Span, { source, start }: Span): boolean =>
    source === outer.source && outer.start <= start && start < outer.end;
  for (const statement of file.statements) {
    const reads = wordsExpectedBy(statement);
    const expect = (before: number): void => {
      for (const each of reads.filter(({ span }) => span.start < before).flatMap(symbolsOf))
        expected.add(each);
    };
    for (const write of writes.filter(({ span }) => isIn(statement.span, span))) {
      expect(write.span.end);
      if (write.kind === 'delete' || (write.kind === 'label' && !write.isAdded)) continue;
      const isOnEdges = write.kind !== 'label' && write.entity === 'edge';
      const written = [
        ...(write.kind === 'property' ? [] : (write.names ?? [])).map((name) =>
          symbol(isOnEdges ? 'edge' : 'label', name),
        ),
        ...(write.kind === 'label' ? [] : (write.keys ?? []))
          .filter((key) => !isOnlyRemoved(statement, key))
          .map((key) => (isOnEdges ? edgeKeySymbol(key) : symbol('key', key))),
      ];
      for (const each of written) if (!expected.has(each)) introduced.add(each);
    }
    expect(Infinity);
  }
  return introduced;
}
