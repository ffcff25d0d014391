// Ink 8 declares Node 22, and this is all that it needs from there.
if (!('withResolvers' in Promise)) {
  const withResolvers = (): object => {
    const resolvers = {};
    const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
    return { promise, ...resolvers };
  };
  Object.assign(Promise, { withResolvers });
}
