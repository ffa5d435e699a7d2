import { Budget } from '../solver/budget.js';

export interface TimeSpent {
  /** How much of the time limit went by before the call, as when the command read a large file. */
  spentSeconds?: number;
}

export const budgetLeft = (whole: Budget, { spentSeconds = 0 }: TimeSpent): Budget =>
  new Budget(whole.millisecondsLeft / 1000 - spentSeconds);
