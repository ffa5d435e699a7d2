/** How many times their usual number of cases the random tests take: 25 under `npm run test:long`, unless TIMES says otherwise. */
export const TIMES = Number(process.env.TIMES ?? 1);
export const IS_LONG = TIMES > 1;
