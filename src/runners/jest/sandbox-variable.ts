// In Jest's sandbox, reading a property of the global object calls into Node, which makes an instrumented loop many
// times slower. A top-level variable of the same name is found first, and costs nothing.
import vm from 'node:vm';

const contextsByRealm = new WeakMap<object, vm.Context>();
let isWatching = false;

/** Comes before Jest makes a sandbox, since nothing leads back to it from inside. */
export function watchSandboxes(): void {
  if (isWatching) return;
  isWatching = true;
  vm.createContext = new Proxy(vm.createContext, {
    apply(original, self, args) {
      const context = Reflect.apply(original, self, args) as vm.Context;
      contextsByRealm.set(vm.runInContext('this', context) as object, context);
      return context;
    },
  });
}

/** Comes before the realm gets a property of that name. Does nothing in a sandbox that was made in some other way. */
export function declareVariable(realm: object, name: string, value: unknown): void {
  const context = contextsByRealm.get(realm);
  const source = `let ${name}; (value) => { ${name} = value; }`;
  if (context) (vm.runInContext(source, context) as (value: unknown) => void)(value);
}
