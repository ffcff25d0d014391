/**
 * Stands in for `signal-exit` and `cli-cursor`, whose handlers would end the process before its commands are stopped.
 * https://github.com/vadimdemedes/ink/blob/v8.0.0/src/ink.tsx
 */
const nothing = (): void => undefined;

export default Object.assign(() => nothing, { hide: nothing, show: nothing });
