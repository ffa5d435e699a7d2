/** What a file hands to the database, whatever it is written in. */
import type { Span } from '../../logic/script.js';
import type { Text, CodeValue } from './values.js';

/** Statements with one of these run together. */
export interface SendingCircumstance {
  readonly isOptional: boolean;
  /** Any number of times, and at any time. */
  readonly mayRepeat: boolean;
  /** No two are sure to run together: they have no order, or one that fails ends the others and not the run. */
  readonly isEachApart?: boolean;
}

export const always = (): SendingCircumstance => ({ isOptional: false, mayRepeat: false });
export const perhaps = (outer: SendingCircumstance): SendingCircumstance => ({ ...outer, isOptional: true });
export const anyTime = (outer = always()): SendingCircumstance => ({
  ...outer,
  isOptional: true,
  mayRepeat: true,
});

export type Sending = { readonly when: SendingCircumstance } & Readonly<
  | {
      text: Text;
      /** By the name of a parameter, where the call shows it. */
      values?: ReadonlyMap<string, { readonly value: CodeValue }>;
      /** It goes to a method of the driver, and so is Cypher whatever it looks like. */
      isSure?: boolean;
      /** Where the transaction that it goes to comes from. */
      transaction?: Span;
    }
  | { obstacle: string; span: Span }
>;

/** A function, a list, or a string that nothing here runs. */
export interface Routine {
  readonly name: string | undefined;
  readonly span: Span;
  /** It is what a runner calls. */
  readonly isEntry: boolean;
  /** It undoes the migration, and is no part of the deployment. */
  readonly isDown?: boolean;
  readonly sendings: readonly Sending[];
}
