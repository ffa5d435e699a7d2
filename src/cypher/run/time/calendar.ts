/** The Gregorian calendar, with days counted from 1 January 1970. */
import { abort, unsupported } from '../outcome.js';

const DAY_IN_MILLISECONDS = 86_400_000;

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The server's calendar reaches further than that of JavaScript. */
const withinReach = (number: number): number =>
  Number.isNaN(number) ? unsupported('a date so far off') : number;

/** A month or day that is too large runs over into the next. */
export const dayNumber = (year: number, month: number, day: number): number =>
  withinReach(new Date(0).setUTCFullYear(year, month - 1, day)) / DAY_IN_MILLISECONDS;

export function dateOf(days: number): CalendarDate {
  const date = new Date(days * DAY_IN_MILLISECONDS);
  return { year: withinReach(date.getUTCFullYear()), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

const lengthOf = (year: number, month: number): number =>
  dayNumber(year, month + 1, 1) - dayNumber(year, month, 1);

export const within = (number: number, least: number, most: number): number =>
  number >= least && number <= most ? number : abort('a part of a date or time is out of range');

export const validDay = (year: number, month: number, day: number): number =>
  dayNumber(year, within(month, 1, 12), within(day, 1, lengthOf(year, month)));

/** Stops at the end of a shorter month. */
export function plusMonths(days: number, months: number): number {
  const { year, month, day } = dateOf(days);
  return dayNumber(year, month + months, Math.min(day, lengthOf(year, month + months)));
}

export const modulo = (number: number, divisor: number): number => ((number % divisor) + divisor) % divisor;

/** Monday is 1. */
export const dayOfWeek = (days: number): number => modulo(days + 3, 7) + 1;

/** The Monday of the week that has 4 January. */
export function firstWeekOf(year: number): number {
  const fourth = dayNumber(year, 1, 4);
  return fourth - dayOfWeek(fourth) + 1;
}

/** A week belongs to the year of its Thursday. */
export const weekYearOf = (days: number): number => dateOf(days - dayOfWeek(days) + 4).year;

export function quarterStartOf(days: number): number {
  const { year, month } = dateOf(days);
  return dayNumber(year, month - ((month - 1) % 3), 1);
}
