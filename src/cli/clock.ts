/** The time of a run. Under `--watch`, one process makes several. */
let start = 0;

export const restartClock = (): void => void (start = performance.now());

export const millisecondsOfRun = (): number => performance.now() - start;
