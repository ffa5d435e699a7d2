import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/python';
import type { Span } from '../../../logic/script.js';
import type { Traced } from '../../../logic/traced.js';
import type { Code, CodeField } from '../code.js';
import * as rules from './converter.js';
import type { Converter, Language, ConversionRule } from './converter.js';
import { around, inside, raw, unescaped, withEach } from './escapes.js';

const literal: ConversionRule = (node, c) => {
  const [, prefix = '', quote = ''] = /^(\w*)("""|'''|["'])/.exec(c.text(node)) ?? [];
  function read(span: Span): Traced {
    const text = /r/i.test(prefix)
      ? raw(span)
      : unescaped(raw(span), (letter) => (letter === 'a' ? '\x07' : `\\${letter}`));
    return node.name === 'String' ? text : withEach(text, /\{\{|\}\}/g, ([twice]) => twice[0]);
  }
  // A conversion or a format changes the text.
  const fields = node
    .getChildren('FormatReplacement')
    .map((each) => ({ ...c.group(each), passesOn: c.parts(each).length === 1 }));
  return {
    kind: 'string',
    parts: around(inside(c.span(node), prefix.length + quote.length, quote.length), fields, read),
    span: c.span(node),
  };
};

function argumentsOf(list: SyntaxNode, c: Converter): CodeField[] {
  if (c.has(list, 'for')) return [{ value: comprehension(list, c) }];
  return c.commaSeparated(list).map((each) => {
    const value = c.code(each[each.length - 1]);
    if (each.length === 1) return { value };
    return each[1].name === 'AssignOp' ? { name: c.text(each[0]), value } : { value: c.group(list, [value]) };
  });
}

function functionOf(node: SyntaxNode, c: Converter, name: string | undefined, body: Code): Code {
  const list = node.getChild('ParamList');
  const parameters = (list ? c.commaSeparated(list) : [])
    .map((each) =>
      each[0].name === 'VariableName' ? [c.text(each[0])] : ['', ...each.slice(1, 2).map(c.text)],
    )
    .filter(([first], index) => index > 0 || (first !== 'self' && first !== 'cls'));
  return { kind: 'function', name, parameters, body, isPrivate: name?.startsWith('_'), span: c.span(node) };
}

/** The variable is that of the function, unless a `global` or `nonlocal` says otherwise. */
function assignment(node: SyntaxNode, c: Converter, target: SyntaxNode, operator: string, value: Code): Code {
  let owner = node.parent;
  while (owner !== null && owner.name !== 'FunctionDefinition') owner = owner.parent;
  const shared = owner
    ?.getChild('Body')
    ?.getChildren('ScopeStatement')
    .flatMap((each) => c.all(each, 'VariableName'));
  return c.assign(
    node,
    c.code(target),
    operator,
    value,
    shared?.includes(c.text(target)) ? undefined : 'function',
  );
}

const forgetting = (node: SyntaxNode, c: Converter, targets: readonly SyntaxNode[]): Code[] =>
  targets.flatMap((each) =>
    /^(Tuple|Array|Parenthesized)Expression$/.test(each.name)
      ? forgetting(node, c, c.parts(each))
      : /^(VariableName|MemberExpression)$/.test(each.name)
        ? assignment(node, c, each, '=', c.group(each, []))
        : [],
  );

const assign: ConversionRule = (node, c) => {
  const children = c.children(node).filter(({ name }) => name !== 'TypeDef');
  const sign = children.findLastIndex(({ name }) => name === 'AssignOp' || name === 'UpdateOp');
  if (sign < 0) return rules.nothing(node, c);
  const values = children
    .slice(sign + 1)
    .filter(({ name }) => name !== ',')
    .map(c.code);
  const value: Code =
    children.length === sign + 2 ? values[0] : { kind: 'list', items: values, span: c.span(node) };
  return sign === 1 && /^(VariableName|MemberExpression)$/.test(children[0].name)
    ? assignment(node, c, children[0], c.text(children[1]), value)
    : c.group(node, [value, ...forgetting(node, c, children.slice(0, sign))]);
};

/** The names between `for` and `in`, and what follows. */
function iteration(node: SyntaxNode, c: Converter): { variables: string[]; over: Code; rest: SyntaxNode[] } {
  const children = c.children(node);
  const [start, end] = ['for', 'in'].map((word) => children.findIndex(({ name }) => name === word));
  const names = children.slice(start + 1, end).flatMap((each) => c.all(each, 'VariableName'));
  const rest = c.parts(node).filter(({ from }) => from >= children[end + 1].to);
  const over = c.code(children[end + 1]);
  const isSingle = children[end + 2]?.name !== ',';
  return {
    variables: end === start + 2 && names.length === 1 ? names : ['', ...names],
    over: isSingle ? over : c.group(node, [over]),
    rest,
  };
}

function comprehension(node: SyntaxNode, c: Converter): Code {
  const { variables, over, rest } = iteration(node, c);
  const own = c
    .parts(node)
    .filter(({ to }) => to <= (node.getChild('for')?.from ?? 0))
    .map(c.code);
  const body = c.sequence(node, own);
  return c.loop(
    node,
    rest.length === 0 ? body : c.loop(node, c.group(node, [...rest.map(c.code), body])),
    over,
    variables,
  );
}

export const language: Language = {
  parser: () => parser,
  simplified: (text) => text.replace(/(?<=^[ \t]+)yield(?=[ \t]*(#|$))/gm, 'pass '),
  rules: {
    'String FormatString': literal,
    ContinuedString: (node, c) => ({ kind: 'string', parts: c.parts(node).map(c.code), span: c.span(node) }),
    'Number Boolean': rules.scalar,
    VariableName: rules.variable,
    MemberExpression: rules.member,
    BinaryExpression: rules.binary,
    'ParenthesizedExpression AwaitExpression': rules.lastPart,
    'ArrayExpression TupleExpression': (node, c) => (c.has(node, '*') ? c.group(node) : rules.list(node, c)),
    DictionaryExpression: (node, c) => ({
      kind: 'record',
      fields: c.commaSeparated(node).map((each) => ({
        name: each[0].name === 'String' ? c.key(each[0]) : undefined,
        value: c.code(each[each.length - 1]),
      })),
      span: c.span(node),
    }),
    'ArrayComprehensionExpression ComprehensionExpression SetComprehensionExpression DictionaryComprehensionExpression':
      comprehension,
    CallExpression(node, c) {
      const [callee, given] = c.parts(node);
      return c.call(node, c.code(callee), argumentsOf(given, c));
    },
    // A string by itself is a comment.
    ExpressionStatement: (node, c) =>
      c.parts(node).every(({ name }) => name === 'String') ? rules.nothing(node, c) : c.group(node),
    FunctionDefinition(node, c) {
      const [title, ...rest] = c.parts(node);
      return assignment(
        node,
        c,
        title,
        '=',
        functionOf(node, c, c.text(title), c.code(rest[rest.length - 1])),
      );
    },
    LambdaExpression: (node, c) =>
      functionOf(node, c, undefined, {
        kind: 'exit',
        of: 'function',
        value: rules.lastPart(node, c),
        span: c.span(node),
      }),
    ClassDefinition(node, c) {
      const [title, ...rest] = c.parts(node);
      const members = c.parts(rest[rest.length - 1]).map(c.code);
      return assignment(node, c, title, '=', {
        kind: 'class',
        name: c.text(title),
        members,
        span: c.span(node),
      });
    },
    'AssignStatement UpdateStatement NamedExpression': assign,
    WithStatement(node, c) {
      const body = c.group(
        node,
        c
          .parts(node)
          .flatMap((each) => (each.prevSibling?.name === 'as' ? forgetting(node, c, [each]) : c.code(each))),
      );
      const swallows = c
        .parts(node)
        .some((each) => each.name === 'CallExpression' && /^[\w.]*\bsuppress\(/.test(c.text(each)));
      return swallows ? { kind: 'try', body, handlers: [c.group(node, [])], span: body.span } : body;
    },
    IfStatement(node, c) {
      const [test, ...rest] = c.parts(node);
      if (rules.isMainTest(c.text(test))) return c.code(rest[0]);
      const later = rest
        .filter(({ name }) => name !== 'Body')
        .map((each) => c.branch(each, [], [c.code(each)], false));
      return c.branch(
        node,
        [c.code(test), ...later],
        node.getChildren('Body').map(c.code),
        c.has(node, 'else'),
      );
    },
    ConditionalExpression(node, c) {
      const [first, test, second] = c.parts(node).map(c.code);
      return c.branch(node, [test], [first, second], true);
    },
    MatchBody: (node, c) => c.branch(node, [], c.parts(node).map(c.code), false),
    ForStatement(node, c) {
      const { variables, over, rest } = iteration(node, c);
      const [body, ...otherwise] = node.getChildren('Body').map(c.code);
      const more = rest.filter(({ name }) => name !== 'Body').map(c.code);
      return c.group(node, [
        ...more,
        c.loop(
          node,
          body,
          over,
          variables,
          /^for \(?\w+(, ?\w+)+\)? in /.test(c.text(node)) ? 'items' : undefined,
        ),
        c.branch(node, [], otherwise, false),
      ]);
    },
    WhileStatement: (node, c) => c.loop(node, c.group(node)),
    TryStatement(node, c) {
      const after = (...words: string[]): Code[] =>
        node.getChildren('Body').flatMap((body) => {
          let word = body.prevSibling;
          while (word !== null && !/^(try|except|else|finally)$/.test(word.name)) word = word.prevSibling;
          return words.includes(word?.name ?? '') ? c.code(body) : [];
        });
      const tried: Code = {
        kind: 'try',
        body: c.group(node, after('try', 'else')),
        handlers: after('except'),
        span: c.span(node),
      };
      return c.group(node, [tried, ...after('finally')]);
    },
    RaiseStatement: rules.throwing,
    ReturnStatement: rules.returning,
    'BreakStatement ContinueStatement': rules.leaveLoop,
    'ImportStatement ScopeStatement': rules.nothing,
  },
};
