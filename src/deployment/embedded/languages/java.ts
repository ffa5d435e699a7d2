import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/java';
import { plainText } from '../../../logic/traced.js';
import type { Code } from '../code.js';
import * as rules from './converter.js';
import type { Converter, Language, ConversionRule } from './converter.js';
import { inside, raw, unescaped, withEach } from './escapes.js';

const space = (letter: string): string => (letter === 's' ? ' ' : letter);

/** Without its first line, the indentation that its lines share, and the spaces that end them. */
const textBlock: ConversionRule = (node, c) => {
  const whole = withEach(raw(inside(c.span(node), 3)), /^[^\n]*\n/g, () => '');
  const indents = [...plainText(whole).matchAll(/^[ \t]*(?=\S|$(?![^]))/gm)].map(([indent]) => indent.length);
  const least = indents.reduce((left, right) => Math.min(left, right));
  const stripped = withEach(
    whole,
    new RegExp(`[ \\t]+$${least > 0 ? `|^[ \\t]{${least}}` : ''}`, 'gm'),
    () => '',
  );
  return { kind: 'string', parts: [unescaped(stripped, space)], span: c.span(node) };
};

function functionOf(
  node: SyntaxNode,
  c: Converter,
  name: string | undefined,
  parameters: SyntaxNode | null,
): Code {
  const last = c.parts(node).at(-1) ?? node;
  const span = c.span(node);
  const isBlock = /^(Block|ConstructorBody)$/.test(last.name);
  const body: Code = isBlock
    ? c.code(last)
    : name === undefined
      ? { kind: 'exit', of: 'function', value: c.code(last), span }
      : c.group(node, []);
  const modifiers = node.getChild('Modifiers');
  return {
    kind: 'function',
    name,
    parameters: (parameters ? c.all(parameters, 'Definition') : []).map((each, index, all) =>
      index === all.length - 1 && parameters?.getChild('SpreadParameter') ? ['', each] : [each],
    ),
    // What an annotation says is about this method.
    body: c.group(node, [...(modifiers ? [c.group(modifiers)] : []), body]),
    isPrivate: modifiers !== null && c.has(modifiers, 'private'),
    span,
  };
}

const classOf = (node: SyntaxNode, c: Converter, name: string, body: SyntaxNode): Code => ({
  kind: 'class',
  name,
  members: c.parts(body).map(c.code),
  isOpen: true,
  span: c.span(node),
});

export const language: Language = {
  parser: () => parser,
  // It takes the words of module declarations for keywords everywhere.
  simplified: (text) =>
    text.replace(
      /\b(to|with|opens?|module|exports|uses|provides|requires|transitive)\b/g,
      (word) => `_${word.slice(1)}`,
    ),
  rules: {
    'StringLiteral CharacterLiteral': (node, c) => ({
      kind: 'string',
      parts: [unescaped(raw(inside(c.span(node), 1)), space)],
      span: c.span(node),
    }),
    TextBlock: textBlock,
    'IntegerLiteral BooleanLiteral': rules.scalar,
    'Identifier this': rules.variable,
    'FieldAccess ArrayAccess': rules.member,
    BinaryExpression: rules.binary,
    'ParenthesizedExpression CastExpression ArrayCreationExpression': rules.lastPart,
    ArrayInitializer: rules.list,
    MethodInvocation(node, c) {
      const parts = c.parts(node);
      const [name, given] = parts.slice(-2);
      const target = c.has(node, '.') ? c.code(c.children(node)[0]) : undefined;
      return { kind: 'call', target, name: c.text(name), arguments: c.positional(given), span: c.span(node) };
    },
    MethodReference(node, c) {
      const [target, name] = [c.children(node)[0], c.text(node).replace(/^[^]*::\s*/, '')];
      const span = c.span(node);
      const body: Code = {
        kind: 'call',
        target: c.code(target),
        name,
        arguments: [{ value: c.name(node, ' given') }],
        span,
      };
      return {
        kind: 'function',
        parameters: [[' given']],
        body: { kind: 'exit', of: 'function', value: body, span },
        span,
      };
    },
    ObjectCreationExpression(node, c) {
      const [given, body] = [node.getChild('ArgumentList'), node.getChild('ClassBody')];
      const type = /new\s+([\w.]*\.)?(\w+)/.exec(c.text(node))?.[2] ?? '';
      const made = c.call(node, c.name(node, type), given ? c.positional(given) : []);
      return body ? c.group(node, [made, classOf(node, c, type, body)]) : made;
    },
    LambdaExpression: (node, c) => functionOf(node, c, undefined, node.firstChild),
    'MethodDeclaration ConstructorDeclaration'(node, c) {
      const name = c.text(node.getChild('Definition') ?? node);
      return c.declare(node, functionOf(node, c, name, node.getChild('FormalParameters')), name);
    },
    'ClassDeclaration InterfaceDeclaration EnumDeclaration RecordDeclaration'(node, c) {
      const title = node.getChild('Definition') ?? node;
      return c.declare(title, classOf(node, c, c.text(title), node.lastChild ?? node));
    },
    'VariableDeclarator Resource'(node, c) {
      const title = node.getChild('Definition');
      return title ? c.declare(title, c.has(node, '=') ? rules.lastPart(node, c) : undefined) : c.group(node);
    },
    AssignmentExpression(node, c) {
      const [target, operator, value] = c.children(node);
      return c.assign(node, c.code(target), c.text(operator), c.code(value));
    },
    UpdateExpression: (node, c) => c.assign(node, c.code(c.parts(node)[0]), '=', c.group(node, [])),
    'Block ConstructorBody': rules.scope,
    'IfStatement TernaryExpression': rules.conditional,
    SwitchBlock: rules.cases,
    EnhancedForStatement(node, c) {
      const [head, body] = c.parts(node);
      return c.loop(node, c.code(body), rules.lastPart(head, c), head.getChildren('Definition').map(c.text));
    },
    'ForStatement WhileStatement DoStatement': rules.anyLoop,
    'TryStatement TryWithResourcesStatement': rules.attempt,
    ThrowStatement: rules.throwing,
    ReturnStatement: rules.returning,
    'BreakStatement ContinueStatement': rules.leaveLoop,
    'ImportDeclaration PackageDeclaration': rules.nothing,
  },
};
