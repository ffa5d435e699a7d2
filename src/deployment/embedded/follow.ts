/** Follows the strings of a program to the calls that take them. Nothing of the program is run. */
import { cached, getOrCreate } from '../../logic/collections.js';
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Span } from '../../logic/script.js';
import { APPENDS, builtinValue, type BuiltinCall, isMessage } from './builtins.js';
import { type Code, codeIn, type CodeOf } from './code.js';
import { despite, endsQuietly, isRollback } from './handlers.js';
import { isDown, isUp } from './recognise.js';
import { always, anyTime, type SendingCircumstance, perhaps, type Routine, type Sending } from './sending.js';
import { callsBackOnce, sendingsOf, sendingsOfValue } from './sinks.js';
import {
  type FunctionValue,
  constantOf,
  MAX_OPTIONS,
  optionsOf,
  recordOf,
  type CodeScope,
  Texts,
  textsIn,
  UNASSIGNED,
  unknown,
  type UnknownValue,
  type CodeValue,
  type CodeVariable,
} from './values.js';
import { Assignments, innerScope, namesChangedBy, rootNameOf, variableIn } from './variables.js';

const MAX_CALL_DEPTH = 8;
const MAX_UNROLLED = 5000;
const changedInLoop = cached((body: Code) => namesChangedBy(body, true));

interface Frame {
  readonly closure?: FunctionValue;
  readonly results: CodeValue[];
  /** How many `break`s and `continue`s have been passed. */
  jumps: number;
}

export class Follower {
  readonly texts = new Texts((work) => this.spend(work));
  /** Every function that has been met, and whether a call of it has been followed. */
  readonly functions = new Map<Code, { closure: FunctionValue; isCalled: boolean }>();
  /** What has been given a name such as `up`, and is no function. */
  readonly entries: { name: string; value: CodeValue; span: Span }[] = [];
  readonly undoings: Routine[] = [];
  private sendings: Sending[] = [];
  private when = always();
  private frames: Frame[] = [];
  private work = 0;
  /** How many handlers of errors the code at hand is in. */
  private handlers = 0;
  /** The lists and builders that have been changed, each with the variable that has the result. */
  private readonly changedThrough = new Map<CodeValue, CodeVariable>();
  private readonly assignments = new Assignments(this.texts, () =>
    this.frames.some(
      ({ closure, results, jumps }) => jumps > 0 || (results.length > 0 && closure !== this.root),
    ),
  );
  /** The function that is called from outside. */
  private root: FunctionValue | undefined;
  /** Another function may have changed these by the time that they are read. */
  private readonly unstable: ReadonlySet<string>;

  constructor(
    private readonly program: Code,
    private readonly isMigration: boolean,
  ) {
    const inFunctions = codeIn(program).filter(
      (code) => code.kind === 'function' || (code.kind === 'assign' && code.target.kind !== 'name'),
    );
    const members = codeIn(program).flatMap((code) =>
      code.kind === 'class'
        ? code.members.flatMap((each) =>
            each.kind === 'assign' && each.target.kind === 'name' ? each.target.name : [],
          )
        : [],
    );
    // Of two classes with one member, either may extend the other.
    const overridden = members.filter((name, index) => members.indexOf(name) < index);
    this.unstable = new Set([
      ...namesChangedBy({ kind: 'group', items: inFunctions, span: program.span }, false),
      ...overridden,
    ]);
  }

  /** What the program sends when it is loaded, or the function when something outside calls it. */
  run(closure?: FunctionValue): Sending[] {
    [this.sendings, this.when, this.frames] = [[], always(), [{ results: [], jumps: 0 }]];
    this.root = closure;
    if (closure === undefined) this.evaluate(this.program, innerScope(undefined, true));
    else {
      const given = closure.code.parameters.map((): CodeValue => ({
        ...unknown(closure.code.span),
        isArgument: true,
      }));
      const result = this.enter(closure, given);
      if (isUp(closure.name) || isDown(closure.name, this.isMigration))
        this.send(sendingsOfValue(result, this.when), result);
    }
    return this.sendings;
  }

  private spend(work: number): void {
    if ((this.work += work) > LIMITS.programSteps)
      reject(
        'this program is too intricate to follow',
        { ...this.program.span, end: 0 },
        'move its Cypher to a smaller file',
      );
  }

  private send(sendings: readonly Sending[], used: CodeValue): void {
    this.texts.use(used);
    for (const sending of sendings) this.sendings.push(sending);
  }

  private get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** What follows a `return` or a `break` that may have been taken is no longer sure to run. */
  private under<Result>(when: SendingCircumstance, work: () => Result): Result {
    const [outer, { frame }] = [this.when, this];
    const exits = frame.results.length + frame.jumps;
    this.when = when;
    const result = work();
    this.when = frame.results.length + frame.jumps > exits ? perhaps(outer) : outer;
    return result;
  }

  private evaluate(code: Code, scope: CodeScope): CodeValue {
    const { span } = code;
    const valueOf = (inner: Code): CodeValue => this.evaluate(inner, scope);
    this.spend(1);
    switch (code.kind) {
      case 'string':
        return this.texts.joined(
          code.parts.map((part) => ('kind' in part ? ([valueOf(part), part.span] as const) : part)),
          span,
        );
      case 'scalar':
        return code;
      case 'name': {
        const variable = variableIn(scope, code.name);
        if (variable === undefined) return unknown(span);
        const isStale =
          (variable.owner !== this.sendings && this.unstable.has(code.name)) ||
          optionsOf(variable.value).some(
            (value) => (this.changedThrough.get(value) ?? variable) !== variable,
          );
        return isStale ? this.stale(variable.value, span) : variable.value;
      }
      case 'member':
        return this.member(valueOf(code.target), code.name, span);
      case 'index': {
        const [target, index] = [valueOf(code.target), valueOf(code.index)];
        if (target.kind === 'list')
          return (index.kind === 'scalar' && target.items.at(Number(index.text))) || this.anyOf(target, span);
        if (target.kind === 'text') return this.texts.edited(target, span);
        const key = constantOf(index);
        return key === undefined ? this.anyOf(target, span) : this.member(target, key, span);
      }
      case 'list': {
        const isSpread = (item: Code): item is CodeOf<'call'> => item.kind === 'call' && item.name === '...';
        const items = code.items.flatMap((item) => {
          const value = valueOf(isSpread(item) ? item.arguments[0].value : item);
          return isSpread(item) && value.kind === 'list' ? value.items : value;
        });
        this.spend(items.length);
        return { kind: 'list', items };
      }
      case 'record':
        return recordOf(code.fields.map(({ name, value }) => [name, this.named(name, value, scope)]));
      case 'plus': {
        const [left, right] = [valueOf(code.left), valueOf(code.right)];
        if (left.kind === 'list' && right.kind === 'list')
          return this.evaluated([...left.items, ...right.items]);
        const hasText = [left, right].some((side) => optionsOf(side).some(({ kind }) => kind === 'text'));
        return hasText
          ? this.texts.joined(
              [
                [left, code.left.span],
                [right, code.right.span],
              ],
              span,
            )
          : unknown(span);
      }
      case 'call':
        return this.call(code, scope);
      case 'function': {
        const closure: FunctionValue = {
          kind: 'function',
          code,
          scope,
          name: code.name,
          isLocal: this.frames.length > 1,
        };
        getOrCreate(this.functions, code, () => ({ closure, isCalled: false }));
        return closure;
      }
      case 'class':
        return this.classOf(code, scope);
      case 'assign':
        return this.assign(code, scope);
      case 'branch': {
        const values: CodeValue[] = [];
        const arms = code.arms.map(
          (arm) => () => void values.push(this.under(perhaps(this.when), () => valueOf(arm))),
        );
        this.assignments.branch(
          code.isExhaustive ? arms : [...arms, () => void values.push(unknown(span))],
          span,
        );
        return this.texts.either(values, span);
      }
      case 'loop':
        return this.loop(code, scope);
      case 'try': {
        const when = despite(code.handlers, this.when);
        // An error that is swallowed leaves the body as a `break` would.
        const jump = Number(when !== this.when);
        this.frame.jumps += jump;
        this.under(when, () => valueOf(code.body));
        this.frame.jumps -= jump;
        this.handlers++;
        valueOf({ kind: 'branch', arms: code.handlers, isExhaustive: false, span });
        this.handlers--;
        return unknown(span);
      }
      case 'exit':
        if (code.of === 'run') return valueOf(code.value ?? { kind: 'group', items: [], span });
        if (code.of === 'loop') this.frame.jumps++;
        else this.frame.results.push(code.value === undefined ? unknown(span) : valueOf(code.value));
        this.when = perhaps(this.when);
        return unknown(span);
      case 'group': {
        const inner = code.isScope ? innerScope(scope) : scope;
        const last = this.inOrder(code.items, inner);
        return (code.passesOn && last) || unknown(span);
      }
      case 'unparsed':
        this.sendings.push({ obstacle: UNPARSED, span, when: this.when });
        return unknown(span);
    }
  }

  private evaluated(items: readonly CodeValue[]): CodeValue {
    this.spend(items.length);
    return { kind: 'list', items };
  }

  /** Functions are there before the code around them runs. */
  private inOrder(items: readonly Code[], scope: CodeScope): CodeValue | undefined {
    const isHoisted = (item: Code): boolean =>
      item.kind === 'assign' && item.declares === 'block' && item.value?.kind === 'function';
    let last: CodeValue | undefined;
    for (const item of [...items.filter(isHoisted), ...items.filter((each) => !isHoisted(each))])
      last = this.evaluate(item, scope);
    return last;
  }

  private stale(value: CodeValue, span: Span): CodeValue {
    return value.kind === 'function' ? value : this.texts.edited(value, span);
  }

  private anyOf(holder: CodeValue, span: Span): CodeValue {
    const fields =
      holder.kind === 'record' && holder.isWhole ? [...holder.fields.values()].map(({ value }) => value) : [];
    const members = holder.kind === 'list' ? holder.items : fields;
    return members.length === 0 || members.length > MAX_OPTIONS
      ? unknown(span)
      : this.texts.either(members, span);
  }

  private member(target: CodeValue, name: string, span: Span): CodeValue {
    if (target.kind === 'unknown' && !this.unstable.has(name))
      return getOrCreate((target.members ??= new Map<string, UnknownValue>()), name, () => ({
        ...unknown(span),
        isArgument: target.isArgument,
      }));
    const field = target.kind === 'record' ? target.fields.get(name) : undefined;
    if (field === undefined || target.kind !== 'record') return unknown(span);
    return target.isWhole && !this.unstable.has(name) ? field.value : this.stale(field.value, span);
  }

  private classOf({ members, isOpen }: CodeOf<'class'>, outer: CodeScope): CodeValue {
    const around = innerScope(outer);
    const own = innerScope(around, true);
    const value: CodeValue = { kind: 'record', fields: own.variables, isWhole: true };
    for (const name of ['this', 'self', 'cls']) around.variables.set(name, { value, owner: this.sendings });
    const known = new Set(this.functions.keys());
    this.inOrder(members, own);
    if (isOpen) return value;
    // Its methods see the variables around the class, and not its members.
    for (const [code, { closure }] of this.functions)
      if (!known.has(code) && closure.scope === own) closure.scope = around;
    return value;
  }

  /** The value of code that is given this name. What undoes a migration is set aside. */
  private named(name: string | undefined, code: Code, scope: CodeScope): CodeValue {
    const { length } = this.sendings;
    const value = this.evaluate(code, scope);
    if (value.kind === 'function') value.name ??= name;
    // The result of a statement that has just run may have such a name too.
    else if (
      isDown(name, this.isMigration) &&
      (this.sendings.length === length || (this.frames.length === 1 && value.kind === 'list'))
    ) {
      const sendings = [...this.sendings.splice(length), ...sendingsOfValue(value, this.when)];
      this.undoings.push({ name, span: code.span, isEntry: false, isDown: true, sendings });
      this.texts.use(value);
    } else if (name !== undefined && isUp(name) && this.isMigration)
      this.entries.push({ name, value, span: code.span });
    for (const text of value.kind === 'record' ? [] : textsIn(value))
      if (this.texts.loose.has(text)) this.texts.loose.set(text, this.texts.loose.get(text) ?? name);
    return value;
  }

  private assign({ target, value: given, declares, span }: CodeOf<'assign'>, scope: CodeScope): CodeValue {
    const name = target.kind === 'name' || target.kind === 'member' ? target.name : undefined;
    const value = given === undefined ? UNASSIGNED : this.named(name, given, scope);
    if (target.kind !== 'name') {
      // The whole is no longer as it was written.
      const holder = variableIn(scope, target.kind === 'index' ? (rootNameOf(target) ?? '') : '');
      if (holder !== undefined) this.changedThrough.set(holder.value, holder);
      if (holder !== undefined) this.assignments.assign(holder, this.texts.edited(holder.value, span), span);
      return value;
    }
    let home = scope;
    while (declares === 'function' && !home.isFunction && home.outer) home = home.outer;
    let variable = declares === undefined ? variableIn(scope, target.name) : home.variables.get(target.name);
    if (variable === undefined)
      home.variables.set(target.name, (variable = { value: UNASSIGNED, owner: this.sendings }));
    // Java has several methods of one name.
    const isOverload = declares === 'block' && value.kind === 'function';
    this.assignments.assign(
      variable,
      isOverload ? this.texts.either([variable.value, value], span) : value,
      span,
    );
    return value;
  }

  private loop({ over, variables, unpacks, body, span }: CodeOf<'loop'>, scope: CodeScope): CodeValue {
    const once = (item: CodeValue): CodeValue => {
      const inner = innerScope(scope);
      const partOf = (name: string, index: number): CodeValue =>
        unpacks === 'fields'
          ? this.member(item, name, span)
          : (unpacks && item.kind === 'list' && item.items.at(index - 1)) || unknown(span);
      for (const [index, name] of variables.entries())
        inner.variables.set(name, { value: index === 0 ? item : partOf(name, index), owner: this.sendings });
      return this.evaluate(body, inner);
    };
    const [outer, { frame }] = [this.when, this];
    const [returns, jumps] = [frame.results.length, frame.jumps];
    const result = this.forEach(over && this.evaluate(over, scope), once, { body, scope }, span);
    frame.jumps = jumps;
    if (frame.results.length === returns) this.when = outer;
    return result;
  }

  private forEach(
    over: CodeValue | undefined,
    once: (item: CodeValue) => CodeValue,
    { body, scope }: { body: Code; scope: CodeScope },
    span: Span,
  ): CodeValue {
    if (over?.kind === 'list' && over.items.length <= MAX_UNROLLED)
      return { kind: 'list', items: over.items.map(once) };
    const blur = (): void => {
      for (const name of changedInLoop(body)) {
        const variable = variableIn(scope, name);
        if (variable !== undefined && variable.value !== UNASSIGNED)
          this.assignments.assign(variable, this.stale(variable.value, span), span);
      }
    };
    blur();
    const item =
      over?.kind === 'unknown'
        ? { ...unknown(span), isArgument: over.isArgument }
        : over && this.anyOf(over, span);
    this.assignments.branch(
      [() => void this.under(anyTime(this.when), () => once(item ?? unknown(span))), () => undefined],
      span,
    );
    blur();
    return unknown(span);
  }

  private enter(
    closure: FunctionValue,
    given: readonly CodeValue[],
    names: readonly (string | undefined)[] = [],
  ): CodeValue {
    const { parameters, body, span } = closure.code;
    const scope = innerScope(closure.scope, true);
    for (const [position, [own, ...others]] of parameters.entries()) {
      const index = names.includes(own) ? names.indexOf(own) : names[position] === undefined ? position : -1;
      const value = (own !== '' && index >= 0 && given.at(index)) || unknown(span);
      for (const name of [own, ...others])
        scope.variables.set(name, {
          value:
            name === own
              ? value
              : {
                  ...unknown(span),
                  isArgument:
                    this.frames.length === 1 &&
                    given.every((each) => each.kind === 'unknown' && each.isArgument),
                },
          owner: this.sendings,
        });
    }
    const [outer, returns] = [this.when, this.frame.results.length];
    this.frames.push({ closure, results: [], jumps: 0 });
    this.evaluate(body, scope);
    const { results } = this.frames.pop() as Frame;
    this.when = this.frame.results.length > returns ? perhaps(outer) : outer;
    return results.length === 0 ? unknown(span) : this.texts.either(results, span);
  }

  /** A runner calls `up` and `down` itself, whatever else in the file does. */
  private follow(
    closure: FunctionValue,
    given: readonly CodeValue[],
    span: Span,
    names?: readonly (string | undefined)[],
  ): CodeValue {
    const isFromTop = this.frames.every((frame) => !isUp(frame.closure?.name));
    if (isFromTop && (isDown(closure.name, this.isMigration) || (this.isMigration && isUp(closure.name))))
      return unknown(span);
    if (
      this.frames.length > MAX_CALL_DEPTH ||
      this.frames.some((frame) => frame.closure?.code === closure.code)
    ) {
      this.sendings.push({ obstacle: TOO_DEEP, span, when: this.when });
      return unknown(span);
    }
    const known = this.functions.get(closure.code);
    if (known !== undefined) known.isCalled = true;
    return this.enter(closure, given, names);
  }

  private call(code: CodeOf<'call'>, scope: CodeScope): CodeValue {
    const { name, span } = code;
    const handlers = name === 'catch' ? code.arguments.map(({ value }) => value) : [];
    const written = code.target;
    const target = written && this.under(despite(handlers, this.when), () => this.evaluate(written, scope));
    const isConcurrent =
      /^(all|allSettled|any|race|gather|create_task)$/.test(name) &&
      /^(Promise|asyncio)$/.test(rootNameOf(written) ?? '');
    const given = this.under(isConcurrent ? { ...anyTime(this.when), isEachApart: true } : this.when, () =>
      code.arguments.map((each) => this.named(each.name, each.value, scope)),
    );
    const callee =
      target === undefined
        ? variableIn(scope, name)?.value
        : name === ''
          ? target
          : target.kind === 'record'
            ? target.fields.get(name)?.value
            : undefined;
    const closures = optionsOf(callee ?? UNASSIGNED).filter((each) => each.kind === 'function');
    if (closures.length > 0) {
      const fitting = closures.filter(
        ({ code: own }) => closures.length === 1 || own.parameters.length === given.length,
      );
      const names = code.arguments.map((each) => each.name);
      const results = (fitting.length > 0 ? fitting : closures).map((closure) =>
        this.under(fitting.length === 1 ? this.when : perhaps(this.when), () =>
          this.follow(closure, given, span, names),
        ),
      );
      return this.texts.either(results, span);
    }
    const call = { code, target, given };
    const built = builtinValue(call, this.texts);
    const holder = variableIn(scope, rootNameOf(written) ?? '');
    const isAppended =
      built !== undefined && APPENDS.test(name) && holder !== undefined && holder.value.kind !== 'record';
    // A method may change what it is called on.
    const isChanged =
      written?.kind === 'name' &&
      (target?.kind === 'unknown' ||
        /^(pop|shift|unshift|splice|reverse|sort|insert|remove|clear|put|update)$/.test(name));
    if (
      holder !== undefined &&
      target !== undefined &&
      target.kind !== 'unknown' &&
      (isAppended || isChanged)
    )
      for (const value of optionsOf(target)) this.changedThrough.set(value, holder);
    if (isAppended) this.assignments.assign(holder, built, span);
    else if (isChanged && holder !== undefined)
      this.assignments.assign(
        holder,
        target?.kind === 'unknown' ? { ...target, members: undefined } : this.stale(holder.value, span),
        span,
      );
    if (built !== undefined) return built;
    if (name === 'assign' && given[0]?.kind === 'record')
      this.changedThrough.set(given[0], { value: given[0], owner: this });
    if (endsQuietly(code)) {
      for (const frame of this.frames) frame.results.push(unknown(span));
      this.when = perhaps(this.when);
    }
    if (isRollback(code) && this.handlers === 0) this.undo();
    if (isMessage(code)) {
      for (const [index, value] of given.entries())
        if (code.arguments[index].value.kind !== 'name' && code.arguments[index].value.kind !== 'member')
          this.texts.use(value);
    } else
      this.send(sendingsOf(call, this.when, { isMigration: this.isMigration, unstable: this.unstable }), {
        kind: 'list',
        items: given,
      });
    return this.callBack(call) ?? unknown(span);
  }

  /** What has been sent so far may not have been committed. */
  private undo(): void {
    const doubted = cached(perhaps);
    for (const [index, sending] of this.sendings.entries())
      this.sendings[index] = { ...sending, when: doubted(sending.when) };
  }

  /** The functions that are handed to one that is not in the file. */
  private callBack({ code, target, given }: BuiltinCall): CodeValue | undefined {
    let result: CodeValue | undefined;
    for (const [index, closure] of given.entries()) {
      if (closure.kind !== 'function') continue;
      const { name, span } = code;
      const setting = { body: closure.code.body, scope: closure.scope };
      const isIteration = /^(forEach|map|each)$/.test(name);
      if (callsBackOnce(name)) {
        const names = [undefined, ...code.arguments.slice(index + 1).map((each) => each.name)];
        this.follow(closure, [unknown(span), ...given.slice(index + 1)], span, names);
      } else if (isIteration || !(isUp(closure.name) || isDown(closure.name, this.isMigration)))
        result = this.forEach(
          isIteration ? target : undefined,
          (item) => this.follow(closure, [item], span),
          setting,
          span,
        );
    }
    return result;
  }
}

export const UNPARSED = 'code that cannot be parsed';
export const TOO_DEEP = 'a call that is recursive or too deep to follow';
