/** What the readers of all languages share: the way from a Lezer tree to `Code`. */
import type { Parser, SyntaxNode } from '@lezer/common';
import { reject } from '../../../logic/errors.js';
import { LIMITS } from '../../../logic/limits.js';
import type { Source, Span } from '../../../logic/script.js';
import type { Code, CodeField } from '../code.js';

export type ConversionRule = (node: SyntaxNode, c: Converter) => Code;

export interface Language {
  readonly parser: (path: string) => Parser;
  /** The text without what the grammar stumbles over, offset by offset. */
  readonly simplified?: (text: string) => string;
  /** By the names of nodes, with spaces between them. Any other node is a group of its children. */
  readonly rules: Readonly<Record<string, ConversionRule>>;
}

/** Punctuation, keywords, operators, comments and types. */
const IS_NOISE = /^[^A-Z⚠]|Op$|Comment$|^Type(Name|Annotation|Def|ArgList|Arguments)$|^(Equals|Arrow)$/;

export class Converter {
  private readonly rules: ReadonlyMap<string, ConversionRule>;
  private depth = 0;

  constructor(
    readonly source: Source,
    private readonly language: Language,
  ) {
    this.rules = new Map(
      Object.entries(language.rules).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule])),
    );
  }

  program(): Code {
    return this.group(
      this.language
        .parser(this.source.name)
        .parse(this.language.simplified?.(this.source.text) ?? this.source.text).topNode,
    );
  }

  readonly code = (node: SyntaxNode): Code => {
    const span = this.span(node);
    if (node.type.isError) return { kind: 'unparsed', span };
    if (++this.depth > LIMITS.programNesting)
      reject(
        `this is nested more than ${LIMITS.programNesting} deep`,
        { ...span, end: span.start },
        'flatten it',
      );
    // The rules rely on the shape that a node has when it is whole.
    const isBroken = this.children(node).some(({ type }) => type.isError);
    const code = (isBroken ? undefined : this.rules.get(node.name))?.(node, this) ?? this.group(node);
    this.depth--;
    return code;
  };

  span({ from, to }: { from: number; to: number }): Span {
    return { source: this.source, start: from, end: to };
  }

  readonly text = ({ from, to }: SyntaxNode): string => this.source.text.slice(from, to);

  children(node: SyntaxNode): SyntaxNode[] {
    const children: SyntaxNode[] = [];
    for (let child = node.firstChild; child !== null; child = child.nextSibling)
      if (!child.name.endsWith('Comment')) children.push(child);
    return children;
  }

  parts(node: SyntaxNode): SyntaxNode[] {
    return this.children(node).filter(({ name }) => !IS_NOISE.test(name) || /^(this|null)$/.test(name));
  }

  /** The children between the commas, without the brackets around them all. */
  commaSeparated(node: SyntaxNode): SyntaxNode[][] {
    const groups: SyntaxNode[][] = [[]];
    for (const child of this.children(node)) {
      if (child.name === ',') groups.push([]);
      else if (!/^[()[\]{};]$/.test(child.name)) groups[groups.length - 1].push(child);
    }
    return groups.filter(({ length }) => length > 0);
  }

  /** The texts of the nodes of this name, at any depth. */
  all(node: SyntaxNode, name: string): string[] {
    return node.name === name
      ? [this.text(node)]
      : this.children(node).flatMap((child) => this.all(child, name));
  }

  has(node: SyntaxNode, text: string): boolean {
    return this.children(node).some(
      (child) => child.to - child.from === text.length && this.text(child) === text,
    );
  }

  group(node: SyntaxNode, items = this.parts(node).map(this.code)): Code & { kind: 'group' } {
    return { kind: 'group', items, span: this.span(node) };
  }

  /** The items in order, with the value of the last. */
  sequence(node: SyntaxNode, items: Code[]): Code {
    return { ...this.group(node, items), passesOn: true };
  }

  name(node: SyntaxNode, name = this.text(node)): Code {
    return { kind: 'name', name, span: this.span(node) };
  }

  declare(node: SyntaxNode, value: Code | undefined, name = this.text(node)): Code {
    return { kind: 'assign', target: this.name(node, name), value, declares: 'block', span: this.span(node) };
  }

  /** `a = b`, `a += b`, or another operator, after which the value is not known. */
  assign(node: SyntaxNode, target: Code, operator: string, given: Code, declares?: 'function'): Code {
    const span = this.span(node);
    const value: Code =
      operator === '='
        ? given
        : operator === '+='
          ? { kind: 'plus', left: target, right: given, span }
          : {
              kind: 'call',
              target,
              name: operator === '%=' ? '%' : operator,
              arguments: [{ value: given }],
              span,
            };
    return { kind: 'assign', target, value, declares, span };
  }

  call(node: SyntaxNode, callee: Code, given: readonly CodeField[]): Code {
    const [target, name] =
      callee.kind === 'member'
        ? [callee.target, callee.name]
        : callee.kind === 'name'
          ? [undefined, callee.name]
          : [callee, ''];
    return { kind: 'call', target, name, arguments: given, span: this.span(node) };
  }

  positional(node: SyntaxNode): CodeField[] {
    return this.parts(node).map((each) => ({ value: this.code(each) }));
  }

  branch(node: SyntaxNode, tests: Code[], arms: Code[], isExhaustive: boolean): Code {
    return this.sequence(node, [...tests, { kind: 'branch', arms, isExhaustive, span: this.span(node) }]);
  }

  loop(
    node: SyntaxNode,
    body: Code,
    over?: Code,
    variables: readonly string[] = [],
    unpacks?: 'fields' | 'items',
  ): Code {
    return { kind: 'loop', over, variables, unpacks, body, span: this.span(node) };
  }

  /** The name of a field, unless it is computed. */
  key(node: SyntaxNode): string | undefined {
    return /^(["'`]?)([\w $-]+)\1$/.exec(this.text(node))?.[2];
  }
}

// Rules that read the same in several languages.

export const scope: ConversionRule = (node, c) => ({ ...c.group(node), isScope: true });
export const variable: ConversionRule = (node, c) => c.name(node);
export const nothing: ConversionRule = (node, c) => c.group(node, []);
export const firstPart: ConversionRule = (node, c) => c.sequence(node, c.parts(node).slice(0, 1).map(c.code));
export const lastPart: ConversionRule = (node, c) => c.sequence(node, c.parts(node).slice(-1).map(c.code));
export const list: ConversionRule = (node, c) => ({
  kind: 'list',
  items: c.parts(node).map(c.code),
  span: c.span(node),
});
/** One with a label may leave more than one loop. */
export const leaveLoop: ConversionRule = (node, c) => ({
  kind: 'exit',
  of: c.parts(node).length > 0 ? 'function' : 'loop',
  span: c.span(node),
});
export const throwing: ConversionRule = (node, c) => ({
  kind: 'exit',
  of: 'run',
  value: c.group(node),
  span: c.span(node),
});
export const anyLoop: ConversionRule = (node, c) => c.loop(node, scope(node, c));

export const scalar: ConversionRule = (node, c) =>
  /^(0|[1-9]\d{0,14}|true|false)$/i.test(c.text(node))
    ? { kind: 'scalar', text: c.text(node).toLowerCase(), span: c.span(node) }
    : nothing(node, c);

export const returning: ConversionRule = (node, c) => ({
  kind: 'exit',
  of: 'function',
  value: c.sequence(node, c.parts(node).map(c.code).reverse()),
  span: c.span(node),
});

export const member: ConversionRule = (node, c) => {
  const [first, last] = [c.children(node)[0], c.parts(node).at(-1) ?? node];
  const [target, span] = [c.code(first), c.span(node)];
  if (last.name === 'Subscript')
    return { kind: 'index', target, index: c.has(last, ':') ? c.group(last) : lastPart(last, c), span };
  return c.has(node, '[')
    ? { kind: 'index', target, index: c.code(last), span }
    : { kind: 'member', target, name: c.text(last), span };
};

export const binary: ConversionRule = (node, c) => {
  const [first, sign, ...rest] = c.children(node);
  const [operator, span, left] = [c.text(sign), c.span(node), c.code(first)];
  if (operator === 'as' || operator === 'satisfies') return left;
  const right = c.code(rest.at(-1) ?? sign);
  if (operator === '+') return { kind: 'plus', left, right, span };
  if (operator === '%') return { kind: 'call', target: left, name: '%', arguments: [{ value: right }], span };
  if (/^(&&|and)$/.test(operator)) return c.branch(node, [left], [right], false);
  // Either side may be the value, but the left one is sure to be evaluated.
  const kept = c.name(first, ' left');
  return /^(\|\||or|\?\?)$/.test(operator)
    ? c.branch(node, [c.declare(first, left, ' left')], [kept, right], true)
    : c.group(node, [left, right]);
};

/** A test that only tells a program from a module that is imported. */
export const isMainTest = (text: string): boolean =>
  /^\(?\s*(__name__\s*==\s*.__main__.|require\.main\s*===?\s*module)\s*\)?$/.test(text);

/** With its test first, as in `if (a) b else c` and `a ? b : c`. */
export const conditional: ConversionRule = (node, c) => {
  const [test, ...arms] = c.parts(node);
  if (isMainTest(c.text(test))) return c.code(arms[0]);
  return c.branch(node, [c.code(test)], arms.map(c.code), arms.length > 1);
};

/** A case may fall through to the next, so each statement may run or not. */
export const cases: ConversionRule = (node, c) => {
  const body = c.group(
    node,
    c.parts(node).map((each) => c.branch(each, [], [c.code(each)], false)),
  );
  // A `break` ends it as it ends a loop, but a `continue` is for the loop around it.
  const once: Code = { kind: 'list', items: [c.group(node, [])], span: body.span };
  return /\bcontinue\b/.test(c.text(node)) ? { ...body, isScope: true } : c.loop(node, body, once);
};

export const attempt: ConversionRule = (node, c) => {
  const among = (test: (name: string) => boolean): Code[] =>
    c
      .parts(node)
      .filter(({ name }) => test(name))
      .map(c.code);
  const body = c.group(
    node,
    among((name) => !name.endsWith('Clause')),
  );
  const tried: Code = {
    kind: 'try',
    body,
    handlers: among((name) => name === 'CatchClause'),
    span: c.span(node),
  };
  return { ...c.group(node, [tried, ...among((name) => name === 'FinallyClause')]), isScope: true };
};
