/** Stands in for `signal-exit` and `cli-cursor`, whose handlers would end the process before its commands are stopped. */
const nothing = (): void => undefined;

export default Object.assign(() => nothing, { hide: nothing, show: nothing });
