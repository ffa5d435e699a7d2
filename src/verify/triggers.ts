/** Which words a graph must have to break a constraint, so that most constraints are never evaluated on it. */
import type { Concept, Role, Statement } from '../logic/terms.js';
import { symbol, symbolOf } from '../logic/vocabulary.js';

/** The graph has one of these labels, edge types and keys. Undefined if nothing of the kind can be said. */
export type Triggers = readonly string[] | undefined;

/** The search walks a term as a tree. */
const MAX_SIZE = 2000;

/** Where there is a choice, it is of the words with the least `load`. */
export function triggersOf(statement: Statement, load: (word: string) => number): Triggers {
  return statement.size > MAX_SIZE ? undefined : new Search(load).toBe(statement, false);
}

function all(parts: readonly Triggers[]): Triggers {
  const words: string[] = [];
  for (const part of parts) {
    if (part === undefined) return undefined;
    words.push(...part);
  }
  return words;
}

class Search {
  constructor(private readonly load: (word: string) => number) {}

  toBe(statement: Statement, truth: boolean): Triggers {
    switch (statement.kind) {
      case 'exists':
        return truth ? this.toHave(statement.concept, true) : undefined;
      case 'negation':
        return this.toBe(statement.operand, !truth);
      case 'conjunction':
      case 'disjunction': {
        const parts = statement.operands.map((operand) => this.toBe(operand, truth));
        return (statement.kind === 'conjunction') === truth ? this.best(parts) : all(parts);
      }
      default:
        return truth ? undefined : this.toBreak(statement);
    }
  }

  private toBreak(statement: Statement): Triggers {
    switch (statement.kind) {
      case 'every':
        return this.toHave(statement.subject, true) ?? this.toHave(statement.predicate, false);
      case 'disjoint': {
        // Two of them have a node, so any one can be left out.
        const parts = statement.concepts.map((concept) => this.toHave(concept, true));
        const worst = parts.reduce(
          (found, part, index) => (this.cost(part) >= this.cost(parts[found]) ? index : found),
          0,
        );
        return all(parts.toSpliced(worst, 1));
      }
      case 'endpoints':
      case 'acyclic':
        return this.toJoin(statement.role);
      case 'within':
        return this.toJoin(statement.left) ?? this.toHave(statement.from, true);
      case 'match':
        return this.best(
          statement.premise.map((atom) => {
            if (atom.kind === 'equal') return undefined;
            return atom.kind === 'is' ? this.toHave(atom.concept, true) : this.toJoin(atom.role);
          }),
        );
      case 'unique':
        return this.toHave(statement.concept, true) ?? [symbol('key', statement.keys[0])];
      default:
        return undefined;
    }
  }

  /** For a node to be inside the concept, or outside it. */
  private toHave(concept: Concept, inside: boolean): Triggers {
    switch (concept.kind) {
      case 'not':
        return this.toHave(concept.operand, !inside);
      case 'and':
      case 'or': {
        const parts = concept.operands.map((operand) => this.toHave(operand, inside));
        return (concept.kind === 'and') === inside ? this.best(parts) : all(parts);
      }
      case 'label':
      case 'property':
        return inside ? [symbolOf(concept)] : undefined;
      case 'some':
      case 'atleast':
        if (!inside || (concept.kind === 'atleast' && concept.count === 0)) return undefined;
        return this.best([this.toJoin(concept.role), this.toHave(concept.target, true)]);
      case 'loop':
        return inside ? this.toJoin(concept.role) : undefined;
      case 'compared':
        return inside ? [symbol('key', concept.key)] : undefined;
      case 'nominal':
      case 'provided':
        return undefined;
    }
  }

  private toJoin(role: Role): Triggers {
    switch (role.kind) {
      case 'edge':
        return [symbolOf(role)];
      case 'tested':
        return [symbol('edge', role.name)];
      case 'same':
        return [symbol('key', role.startKey)];
      case 'test':
        return this.toHave(role.concept, true);
      case 'inverse':
        return this.toJoin(role.operand);
      case 'sequence':
      case 'intersection':
        return this.best((role.children as Role[]).map((part) => this.toJoin(part)));
      case 'union':
        return all(role.operands.map((operand) => this.toJoin(operand)));
      case 'difference':
        return this.toJoin(role.left);
      case 'wildcard':
      case 'anywhere':
      case 'star':
        return undefined;
    }
  }

  private cost(words: Triggers): number {
    return words?.reduce((sum, word) => sum + 1 + this.load(word), 0) ?? Infinity;
  }

  private best(choices: readonly Triggers[]): Triggers {
    return choices.reduce((best, choice) => (this.cost(choice) < this.cost(best) ? choice : best), undefined);
  }
}
