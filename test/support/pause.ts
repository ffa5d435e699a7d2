import { afterEach } from 'vitest';

// The runner gives up on a worker that blocks for a minute, as a row of synchronous tests can.
afterEach(() => new Promise((resolve) => setTimeout(resolve)));
