// The kinds of result that a method can give. Each is made from `start`, which begins the work and gives its promise.

class Subclass extends Promise {}

class Overriding extends Promise {
  then(onValue, onError) {
    return super.then(onValue, onError);
  }
}

/** Has `catch` and `finally`, as most libraries' thenables do. */
class Thenable {
  catch(onError) {
    return this.then(undefined, onError);
  }
  finally(action) {
    return this.then().finally(action);
  }
}

class Cancelable extends Thenable {
  #promise;
  isCanceled = false;
  constructor(promise) {
    super();
    this.#promise = promise;
  }
  cancel() {}
  then(onValue, onError) {
    return this.#promise.then(onValue, onError);
  }
}

class Holder extends Thenable {
  constructor(promise) {
    super();
    this.promise = promise;
  }
  then(onValue, onError) {
    return this.promise.then(onValue, onError);
  }
}

class Query extends Thenable {
  constructor(start) {
    super();
    this.execute = start;
  }
  then(onValue, onError) {
    return this.execute().then(onValue, onError);
  }
}

const connected = Promise.resolve();

const adopt = (Class, promise) => new Class((resolve, reject) => void promise.then(resolve, reject));

/**
 * - `derived`: the caller gets another promise.
 * - `lazy`: the call counts only if someone listens. With `needsHook`, that is so only where there is no promise hook.
 * - `isSubclass`: a listener to another promise of the class may be taken for its own.
 */
module.exports = {
  'a plain promise': { derived: true, make: (start) => start() },
  "an async method's promise": { derived: true, inAsyncMethod: true, make: (start) => start() },
  'a frozen promise': { derived: true, make: (start) => Object.freeze(start()) },
  'a promise that is resolved with another': { derived: true, make: (start) => new Promise((end) => end(start())) },
  "an async function's promise, after awaits of plain values": {
    derived: true,
    make: async (start) => {
      await 1;
      await { then: (resume) => resume() };
      return await start();
    },
  },
  'a promise with a member': { make: (start) => Object.assign(start(), { cancel() {} }) },
  'a promise with a symbol member': { make: (start) => Object.assign(start(), { [Symbol.iterator]() {} }) },
  'a subclass': { isSubclass: true, make: (start) => adopt(Subclass, start()) },
  'a subclass with its own then': { lazy: true, make: (start) => adopt(Overriding, start()) },
  'a thenable that can be cancelled': { make: (start) => new Cancelable(start()) },
  'a thenable that holds a promise': { needsHook: true, make: (start) => new Holder(start()) },
  'a query': { lazy: true, make: (start) => new Query(start) },
  'a query that holds the promise of its connection': {
    lazy: true,
    make: (start) => Object.assign(new Query(start), { connected }),
  },
};
