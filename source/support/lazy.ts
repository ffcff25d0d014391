/** Computes a value on first use and keeps it. */
export function lazy<Value>(create: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: create() };
    return made.value;
  };
}

/** Computes a value on first use of each key, and keeps it for as long as the key lives. */
export function perKey<Key extends object, Value>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, create(key));
    return values.get(key) as Value;
  };
}

/**
 * Computes a value once for each key until the code that is running returns to the event loop. All jobs hear of a
 * change in the same turn, and this lets them share one look at the disk.
 */
export function perTurn<Value>(create: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  return (key) => {
    if (values.size === 0) queueMicrotask(() => values.clear());
    if (!values.has(key)) values.set(key, create(key));
    return values.get(key) as Value;
  };
}

/** A promise that is resolved from outside. Node 20 has no `Promise.withResolvers`. */
export function deferred(): { promise: Promise<void>; resolve: () => void } {
  let resolve = (): void => undefined;
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
