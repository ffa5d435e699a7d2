/** The routines of a program: its top level, each function that something outside may call, and its other strings. */
import { plainText } from '../../logic/traced.js';
import type { Code } from './code.js';
import { Follower, TOO_DEEP, UNPARSED } from './follow.js';
import { isDown, isUp, kindOfText, mayWrite } from './recognise.js';
import { always, type Routine, type Sending } from './sending.js';
import { sendingsOfValue } from './sinks.js';
import { type FunctionValue, withHoleMarks } from './values.js';

export function routinesInProgram(program: Code, isMigration: boolean): Routine[] {
  const follower = new Follower(program, isMigration);
  const routines: Routine[] = [
    { name: undefined, span: program.span, isEntry: true, sendings: follower.run() },
  ];
  const done = new Set<Code>();
  const run = (closure: FunctionValue): void => {
    const { name, code } = closure;
    done.add(code);
    const sendings = follower.run(closure);
    routines.push({
      name,
      span: code.span,
      isEntry: isUp(name),
      isDown: isDown(name, isMigration),
      sendings,
    });
  };
  // Callers come before what they call, so that a helper is read with its arguments.
  const called = new Set(program.span.source.text.match(/(?<!\b(?:function|def|func|void) +)\b\w+(?=\()/g));
  const passes: ((closure: FunctionValue) => boolean)[] = [
    ({ name }) => isUp(name) || isDown(name, isMigration),
    ({ name = '', code }) => !called.has(name) && !code.isPrivate,
    ({ name = '' }) => !called.has(name),
    () => true,
  ];
  for (const isDue of passes) {
    for (const [code, known] of follower.functions) {
      const { closure } = known;
      // An application may also call it from another file, with other arguments.
      const isOpen =
        !isMigration && closure.name !== undefined && !closure.code.isPrivate && !closure.isLocal;
      if (!done.has(code) && isDue(closure) && (!known.isCalled || isOpen)) run(closure);
    }
  }
  const { loose } = follower.texts;
  routines.push(...follower.undoings);
  for (const { name, value, span } of follower.entries) {
    const sendings = sendingsOfValue(value, always()).filter(
      (each) => 'text' in each && loose.delete(each.text),
    );
    routines.push({ name, span, isEntry: true, sendings });
  }
  const seen = new Set<string>();
  for (const [text, name] of loose) {
    const written = plainText(withHoleMarks(text));
    if (kindOfText(written) === 'other' || seen.size === seen.add(`${text.span.start} ${written}`).size)
      continue;
    const owner = [...follower.functions.values()].findLast(
      ({ closure: { name: own, code } }) =>
        own !== undefined && code.span.start <= text.span.start && text.span.end <= code.span.end,
    )?.closure.name;
    if (!isDown(owner, isMigration))
      routines.push({
        name: name ?? owner,
        span: text.span,
        isEntry: false,
        sendings: [{ text, when: always() }],
      });
  }
  return routines.map((routine) => ({ ...routine, sendings: withoutIdleObstacles(routine.sendings) }));
}

/** Code that cannot be followed matters only beside a write. */
function withoutIdleObstacles(sendings: readonly Sending[]): readonly Sending[] {
  const isOfCode = (each: Sending): boolean =>
    'obstacle' in each && [UNPARSED, TOO_DEEP].includes(each.obstacle);
  const writes = sendings.some((each) => {
    const text = 'text' in each ? plainText(withHoleMarks(each.text)) : '';
    return mayWrite(text) && kindOfText(text) === 'cypher';
  });
  const first = writes ? sendings.find(isOfCode) : undefined;
  return sendings.filter((each) => each === first || !isOfCode(each));
}
