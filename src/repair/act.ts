/** Candidates for an `.act` script. A step on named nodes gets a `require`, and a step on a set a smaller set. */
import { tokenize } from '../language/lexer.js';
import { printStep } from '../language/print-steps.js';
import { printTerm } from '../language/print.js';
import { writeTerm } from '../language/words.js';
import { textOf } from '../logic/position.js';
import type { Action, Constraint, Span, Step } from '../logic/script.js';
import * as r from '../logic/simplify-roles.js';
import * as s from '../logic/simplify.js';
import { normalizeConcept, normalizeRole } from '../logic/symbolic-state.js';
import * as t from '../logic/terms.js';
import { ANY, type Concept, NONE, type Role, type Statement } from '../logic/terms.js';
import { conjunctsOf } from '../logic/traverse.js';
import { passes } from '../logic/values.js';
import { type CleanUp, cleanUpsOf, isChoice, removes, topicOf } from './clean-ups.js';
import { atNode, complement, labelsIn, typeOf } from './concepts.js';
import {
  bearsOn,
  DELETION,
  type Effect,
  isAt,
  isMoved,
  type Mend,
  type Mender,
  type Site,
  type Splice,
} from './mend.js';
import { type End, guardsFrom, type Risk, risksOf } from './risks.js';
import { insertBefore, insertion, pastComment, separatorAt } from './text.js';
import { cleanUpWords, code, replacementWords, risksWords } from './wording.js';

type Write = Exclude<Step, { kind: 'if' | 'require' | 'create' | 'setOnEdges' }>;

interface StepSite extends Site {
  readonly step: Write;
  /** The steps of its block, and the step of the action that it is or is inside. */
  readonly block: readonly Step[];
  readonly outermost: Step;
}

const MAX_SITES = 6;

function effectOf(step: Write): Effect {
  if (step.kind === 'delete') return DELETION;
  if (step.kind !== 'set') return { kind: step.kind, name: step.name, change: step.change };
  return { kind: 'key', name: step.key, change: step.value.kind === 'null' ? 'remove' : 'add' };
}

function sitesIn(block: readonly Step[], outer?: Step): StepSite[] {
  return block.flatMap((step): StepSite[] => {
    const outermost = outer ?? step;
    if (step.kind === 'require' || step.kind === 'create' || step.kind === 'setOnEdges') return [];
    if (step.kind === 'if')
      return [...step.branches.map(({ steps }) => steps), step.otherwise].flatMap((steps) =>
        sitesIn(steps, outermost),
      );
    const labels = step.kind === 'edge' ? [] : labelsIn(step.nodes);
    return [{ span: step.span, effect: effectOf(step), labels, step, block, outermost }];
  });
}

export class ActMender implements Mender {
  readonly sites: readonly StepSite[];

  constructor(private readonly action: Action) {
    this.sites = sitesIn(action.steps);
  }

  *mends(goal: Constraint, culprit: Span | undefined, rules: readonly Constraint[]): Generator<Mend> {
    const relevant = this.sites.filter(({ effect }) => bearsOn(effect, goal));
    const blamed = relevant.find((site) => isAt(site, culprit));
    const beside = (site: StepSite): StepSite[] => relevant.filter(({ block }) => block === site.block);
    const isMove = (site: StepSite): boolean => isMoved(site.effect, beside(site));
    const suspects = (blamed === undefined ? [] : [...new Set([blamed, ...beside(blamed), ...relevant])])
      .filter((site) => !isMove(site))
      .slice(0, MAX_SITES);
    for (const site of suspects) yield* guards(site, goal, beside(site));
    for (const site of suspects) yield* replacements(site, goal);

    const last = (relevant.at(-1)?.outermost ?? this.action.steps.at(-1))?.span;
    if (last === undefined || (blamed !== undefined && isMove(blamed))) return;
    for (const cleanUp of cleanUpsOf(goal, blamed?.effect, rules)) {
      const step = stepFor(cleanUp, last);
      if (step === undefined) continue;
      const splices = [stepAfter(last, printStep(step))];
      const site = blamed ?? relevant.at(-1);
      yield {
        kind: 'clean-up',
        description: cleanUpWords(cleanUp),
        source: last.source,
        splices,
        site,
        topic: topicOf(cleanUp),
        removes: removes(cleanUp),
        isChoice: isChoice(cleanUp),
      };
    }
  }
}

const stepBefore = (span: Span, step: string): Splice =>
  insertBefore(span, separatorAt(span) === ' ' ? `${step};` : step);

function stepAfter(span: Span, step: string): Splice {
  const { source, end } = span;
  const separator = separatorAt(span);
  if (separator === ' ') return insertion(end, `; ${step}`);
  return insertion(pastComment(source, source.text[end] === ';' ? end + 1 : end), separator + step);
}

function stepFor(cleanUp: CleanUp, span: Span): Step | undefined {
  switch (cleanUp.kind) {
    case 'label':
    case 'delete':
      return { ...cleanUp, span };
    case 'default': {
      const { key, value, nodes } = cleanUp;
      return value === undefined
        ? undefined
        : { kind: 'set', key, value: { kind: 'literal', value }, nodes, span };
    }
    case 'link':
      return { kind: 'edge', name: cleanUp.name, change: 'add', pairs: cleanUp.along, span };
    case 'unlink': {
      const { nodes, step, unless = t.NOWHERE } = cleanUp;
      const pairs = r.difference(r.restrict(nodes, step, ANY), unless);
      const name = typeOf(step) ?? '';
      return {
        kind: 'edge',
        name,
        change: 'remove',
        pairs: step.kind === 'edge' ? pairs : r.inverse(pairs),
        span,
      };
    }
  }
}

/** The nodes at either end of what the step writes, as far as its text says. */
function endsOf(step: Write): Record<End, Concept> {
  return step.kind === 'edge'
    ? s.stripTests(normalizeRole(step.pairs))
    : { start: normalizeConcept(step.nodes), end: ANY };
}

const nameOf = (nodes: Concept, otherwise: string): string =>
  nodes.kind === 'nominal' ? code(writeTerm(nodes.name)) : otherwise;

/** The risk in terms of the graph before the step, without what holds of all the nodes that it writes. */
function beforeStep(risk: Risk, step: Write): Risk {
  const ends = endsOf(step);
  const [start, end] = (['start', 'end'] as const).map((side) =>
    atNode(risk[side], (part) => {
      if (step.kind === 'label' && part === t.label(step.name)) return step.change === 'add' ? ANY : NONE;
      if (step.kind === 'set' && part.kind === 'property' && part.key === step.key) {
        const { value } = step;
        if (value.kind === 'copy') return t.property(value.key, part.test);
        return passes(part.test, value.kind === 'literal' ? value.value : undefined) ? ANY : NONE;
      }
      return conjunctsOf(ends[side]).includes(part) ? ANY : undefined;
    }),
  );
  return { ...risk, start, end };
}

function* guards(site: StepSite, goal: Constraint, beside: readonly StepSite[]): Generator<Mend> {
  const { step, span, effect, block } = site;
  const { start, end } = endsOf(step);
  const isNamed = start.kind === 'nominal' && (step.kind !== 'edge' || end.kind === 'nominal');
  const risks = risksOf(goal.statement, effect, isNamed ? NONE : start)
    .flatMap((risk) => [beforeStep(risk, step), ...crowding(risk, step)])
    .filter((risk) => risk.start !== NONE && risk.end !== NONE)
    .filter((risk) => risk.start !== ANY || risk.end !== ANY || risk.link !== undefined);
  // A move is several steps, and its condition is about the graph before the first.
  let first = block.indexOf(step);
  while (beside.some((other) => other.step === block[first - 1])) first--;

  const [from, to] = step.kind === 'edge' ? ['its start', 'its end'] : ['it', ''];
  for (const chosen of guardsFrom(risks)) {
    const common = { source: span.source, site };
    if (isNamed) {
      const condition = t.conjunction(chosen.map((risk) => safeAt(risk, start, end)));
      const description = `abort the run where ${risksWords(chosen, nameOf(start, from), nameOf(end, to))}`;
      const splices = [stepBefore(block[first].span, `require ${printTerm(condition)}`)];
      yield { ...common, kind: 'guard', description, splices };
    } else {
      const description = `leave ${step.kind === 'edge' ? 'an edge' : 'a node'} out of ${code(headOf(step))} where ${risksWords(chosen, from, to)}`;
      yield { ...common, kind: 'narrow', description, splices: narrowed(step, chosen) };
    }
  }
}

/** The step without its set, which the repair changes. */
const headOf = (step: Write): string =>
  printStep(step.kind === 'edge' ? { ...step, pairs: t.ANYWHERE } : { ...step, nodes: ANY }).replace(
    /\w+$/,
    '…',
  );

/** One step can give a node several edges at once. */
function crowding({ limited }: Risk, step: Write): Risk[] {
  if (limited === undefined || step.kind !== 'edge') return [];
  const pairs = normalizeRole(step.pairs);
  const crowded = s.atleast(2, limited === 'start' ? pairs : r.inverse(pairs), ANY);
  return [{ start: ANY, end: ANY, [limited]: crowded }];
}

function safeAt({ start, end, link }: Risk, from: Concept, to: Concept): Statement {
  const outside = (node: Concept, concept: Concept): Statement[] => {
    if (concept === ANY) return [];
    const isPlain = concept.kind === 'nominal' || concept.kind === 'label';
    return [
      isPlain ? t.negation(t.exists(t.and([node, concept]))) : t.exists(t.and([node, complement(concept)])),
    ];
  };
  const options = [...outside(from, start), ...outside(to, end)];
  if (link !== undefined) {
    const isBackward = printTerm(r.inverse(link.role)).length < printTerm(link.role).length;
    const [near, role, far] = isBackward ? [to, r.inverse(link.role), from] : [from, link.role, to];
    const leads = t.exists(t.and([near, s.some(role, far)]));
    options.push(link.holds ? t.negation(leads) : leads);
  }
  return t.disjunction(options);
}

function narrowed(step: Write, risks: readonly Risk[]): Splice[] {
  const [prefix, suffix] =
    step.kind === 'edge'
      ? aroundPairs(risks)
      : ['', ` & ${operand(s.and(risks.map(({ start }) => complement(start))))}`];
  const { span } = step;
  const tokens = tokenize({ name: span.source.name, text: textOf(span) });
  const set = tokens.slice(tokens.findIndex(({ image }) => ['+=', '-=', 'on', 'delete'].includes(image)) + 1);
  const looser = step.kind === 'edge' ? ['|', '&', '\\'] : ['|'];
  let depth = 0;
  const needsBrackets = set.some(({ image }) => {
    depth += Number(/^[([{]$/.test(image)) - Number(/^[)\]}]$/.test(image));
    return depth === 0 && looser.includes(image);
  });
  return [
    insertion(span.start + set[0].startOffset, prefix + (needsBrackets ? '(' : '')),
    insertion(span.end, (needsBrackets ? ')' : '') + suffix),
  ];
}

function operand(term: Concept | Role): string {
  const text = printTerm(term);
  return ['or', 'union', 'intersection', 'difference'].includes(term.kind) ? `(${text})` : text;
}

function aroundPairs(risks: readonly Risk[]): [prefix: string, suffix: string] {
  let [prefix, tests, exceptions] = ['', '', ''];
  for (const { start, end, link } of risks) {
    if (link === undefined && end === ANY) prefix += `[${printTerm(complement(start))}] / `;
    else if (link === undefined && start === ANY) tests += ` / [${printTerm(complement(end))}]`;
    else if (link?.holds === false && start === ANY && end === ANY) exceptions += ` & ${operand(link.role)}`;
    else {
      const pairs =
        link === undefined ? t.ANYWHERE : link.holds ? link.role : r.difference(t.ANYWHERE, link.role);
      exceptions += ` \\ ${operand(r.restrict(start, pairs, end))}`;
    }
  }
  return [prefix, tests + exceptions];
}

function* replacements(site: StepSite, goal: Constraint): Generator<Mend> {
  const { step, span, effect } = site;
  if (step.kind !== 'edge') return;
  for (const { limited } of risksOf(goal.statement, effect)) {
    if (limited === undefined) continue;
    const [edge, pairs] = [t.edge(step.name), normalizeRole(step.pairs)];
    const nodes = s.some(limited === 'start' ? pairs : r.inverse(pairs), ANY);
    const old = limited === 'start' ? r.restrict(nodes, edge, ANY) : r.restrict(ANY, edge, nodes);
    yield {
      kind: 'clean-up',
      isChoice: true,
      description: replacementWords(step.name, nameOf(nodes, `each ${limited}`)),
      source: span.source,
      splices: [stepBefore(span, printStep({ ...step, change: 'remove', pairs: old }))],
      site,
    };
  }
}
