/** Candidates that add a write: to the clause that needs it, as a statement after it, or at the end of its own. */
import { word } from '../../cypher/emit/create-statement.js';
import { valueText } from '../../cypher/emit/syntax.js';
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { isUpdating } from '../../cypher/parse/children.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import type { Constraint } from '../../logic/script.js';
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import { ANY, edge } from '../../logic/terms.js';
import type { CleanUp } from '../clean-ups.js';
import type { Mend, Splice } from '../mend.js';
import { OTHER_END, risksOf } from '../risks.js';
import { insertBefore, insertion, newLineAt, pastComment, separatorAt } from '../text.js';
import { cleanUpWords, code, replacementWords } from '../wording.js';
import { type ClauseSite, isCreated, nameIn } from './sites.js';
import { ConditionWriter, unlessBeyond, variableNode } from './writer.js';

export function* replacements(site: ClauseSite, goal: Constraint): Generator<Mend> {
  const { effect, statement } = site;
  const position = site.positions.at(-1);
  if (effect.kind !== 'edge' || position === undefined || position.isInLoop) return;
  const { clauses, scopes, index } = position;
  for (const { limited } of risksOf(goal.statement, effect)) {
    if (limited === undefined) continue;
    const [name, partner] = [limited, OTHER_END[limited]].map((side) => nameIn(scopes[index], site[side]));
    if (name === undefined) continue;
    const writer = new ConditionWriter(statement);
    const { cypher } = writer;
    const [old, previous] = [writer.fresh('old'), writer.fresh('previous')];
    const step = writer.relationship(
      limited === 'start' ? edge(effect.name) : r.inverse(edge(effect.name)),
      old,
    );
    // An edge that MERGE would find keeps its properties, where that can be proved.
    const keeping =
      clauses[index].kind === 'merge' && partner !== undefined
        ? [`(${previous}) ${cypher`WHERE`} ${previous} <> ${word(partner)}`]
        : [];
    for (const end of [...keeping, '()']) {
      const { span } = clauses[index];
      const added = [
        ...(clauses.slice(0, index).some(isUpdating) ? [cypher`WITH *`] : []),
        cypher`OPTIONAL MATCH (${word(name)})${step}${end}`,
        cypher`DELETE ${old}`,
      ];
      const splices = [insertBefore(span, added.join(separatorAt(span)))];
      yield {
        kind: 'clean-up',
        isChoice: true,
        description: replacementWords(effect.name, code(name)),
        source: span.source,
        splices,
        site,
      };
    }
  }
}

const defaultText = ({ value }: CleanUp & { kind: 'default' }): string =>
  value === undefined ? 'randomUUID()' : valueText(value);

/** Gives the node that gets a label what goes with it, there and then. */
export function completions(site: ClauseSite, cleanUp: CleanUp): Mend[] {
  const position = site.positions.at(-1);
  if (position === undefined || site.effect.kind !== 'label') return [];
  if (cleanUp.kind !== 'label' && cleanUp.kind !== 'default') return [];
  const { clauses, scopes, index } = position;
  const { cypher } = new ConditionWriter(site.statement);
  const { span } = clauses[index];
  const name = nameIn(scopes[index + 1], site.start);
  const mend = (splice: Splice, suffix = ''): Mend => ({
    kind: 'clean-up',
    description: cleanUpWords(cleanUp, (name === undefined ? 'the new node' : code(name)) + suffix),
    source: span.source,
    splices: [splice],
    site,
  });
  const { origin, values } = site.start;
  const created = isCreated(site.start) && origin?.clause.kind === 'create' ? origin.element : undefined;
  if (cleanUp.kind === 'default' && created !== undefined && !values.has(cleanUp.key)) {
    const entry = `${word(cleanUp.key)}: ${defaultText(cleanUp)}`;
    const last = created.properties?.kind === 'map' ? created.properties.entries.at(-1)?.[1] : undefined;
    if (last !== undefined) return [mend(insertion(last.span.end, `, ${entry}`))];
    if (created.properties === undefined) return [mend(insertion(created.span.end - 1, ` {${entry}}`))];
  }
  if (name === undefined) return [];
  const after = (text: string): Splice => {
    const separator = separatorAt(span);
    return insertion(span.end, separator + text);
  };
  if (cleanUp.kind === 'label') {
    const labelled = `${word(name)}:${word(cleanUp.name)}`;
    return [mend(after(cleanUp.change === 'add' ? cypher`SET ${labelled}` : cypher`REMOVE ${labelled}`))];
  }
  if (!cleanUp.isMissing) return [];
  const property = `${word(name)}.${word(cleanUp.key)}`;
  const always = mend(
    after(cypher`SET ${property} = coalesce(${property}, ${defaultText(cleanUp)})`),
    ' if it has none',
  );
  if (origin?.clause !== clauses[index] || origin.clause.kind !== 'merge') return [always];
  return [
    mend(after(cypher`ON CREATE SET ${property} = ${defaultText(cleanUp)}`), ' if it is created'),
    always,
  ];
}

function clausesFor(cleanUp: CleanUp, writer: ConditionWriter): string[] {
  const { cypher } = writer;
  if (cleanUp.kind === 'link' || cleanUp.kind === 'unlink') {
    const { start, core, end } =
      cleanUp.kind === 'link'
        ? s.stripTests(cleanUp.along)
        : { start: cleanUp.nodes, core: cleanUp.step, end: ANY };
    const unless = cleanUp.kind === 'unlink' ? cleanUp.unless : undefined;
    const [from, via] = [writer.variableFor(start), cleanUp.kind === 'link' ? '' : writer.fresh('r')];
    const to = cleanUp.kind === 'link' || unless !== undefined ? writer.variableFor(end) : '';
    const [near, far] = [writer.node(start, from), writer.node(end, to)];
    const steps = (core.kind === 'sequence' ? core.operands : [core]).map((step) =>
      writer.relationship(step, via),
    );
    const lacking =
      unless === undefined
        ? []
        : [writer.condition(s.some(unless, variableNode(to)), { variable: from }, false)];
    return [
      ...writer.match({
        pattern: near.pattern + steps.join('()') + far.pattern,
        conditions: [...near.conditions, ...far.conditions, ...lacking],
      }),
      cleanUp.kind === 'link'
        ? cypher`MERGE (${from})-[:${word(cleanUp.name)}]->(${to})`
        : cypher`DELETE ${via}`,
    ];
  }
  const node = writer.variableFor(cleanUp.nodes);
  const match = writer.match(writer.node(cleanUp.nodes, node));
  if (cleanUp.kind === 'delete') return [...match, cypher`DETACH DELETE ${node}`];
  if (cleanUp.kind === 'default')
    return [...match, cypher`SET ${node}.${word(cleanUp.key)} = ${defaultText(cleanUp)}`];
  const labelled = `${node}:${word(cleanUp.name)}`;
  return [...match, cleanUp.change === 'add' ? cypher`SET ${labelled}` : cypher`REMOVE ${labelled}`];
}

/** Over the whole graph, after the statement: as one of its own, or within it where each has to keep the constraints. */
export function* sweeps(
  statement: CypherStatement,
  cleanUp: CleanUp,
  site: ClauseSite | undefined,
): Generator<Mend> {
  const { span } = statement;
  const { source } = span;
  const writer = new ConditionWriter(statement);
  const clauses = unlessBeyond(() => clausesFor(cleanUp, writer));
  if (clauses === undefined) return;
  const common = { kind: 'clean-up', description: cleanUpWords(cleanUp), source, site } as const;
  const own = statement.kind === 'query' ? statement.query.parts : [];
  const last = own.at(-1)?.at(-1);
  const separator = last === undefined || last.span.start === span.start ? ' ' : separatorAt(last.span);

  const semicolon = /(?:\s|\/\/[^\r\n]*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*;/y;
  semicolon.lastIndex = span.end;
  const isClosed = semicolon.test(source.text);
  const end = pastComment(source, isClosed ? semicolon.lastIndex : span.end);
  const added = insertion(end, `${newLineAt(span)}${clauses.join(separator)};`);
  yield { ...common, splices: isClosed ? [added] : [insertion(span.end, ';'), added] };

  // The server allows no write after batches, and the aggregate makes one row of any number.
  const hasBatches = syntaxIn(own).some(
    (part) => part.kind === 'subquery' && 'batches' in part && part.batches,
  );
  if (own.length !== 1 || last === undefined || !isUpdating(last) || hasBatches) return;
  const barrier = writer.cypher`WITH count(*) AS ${writer.fresh('done')}`;
  yield { ...common, splices: [insertion(span.end, ['', barrier, ...clauses].join(separator))] };
}
