import { RUNTIME_GLOBAL } from '../../hash/running-shuffle.js';
import { openChannel } from '../../runtime/channel.js';
import { Transformer } from '../../instrument/transformer.js';
import { CacheKey } from './cache-key.js';
import { importDefault } from './import-default.js';
import type { TransformerOptions } from './project-config.js';
import { watchSandboxes } from './sandbox-variable.js';

interface Context {
  config: object;
  transformerConfig: unknown;
  cacheFS: Map<string, string>;
}

interface Output {
  code: string;
}

type Soon<Value> = Value | Promise<Value>;

type Step<Result> = (source: string, file: string, context: Context) => Result;

interface JestTransformer {
  createTransformer?(options: unknown): JestTransformer | Promise<JestTransformer>;
  process?: Step<Output> | undefined;
  processAsync?: Step<Promise<Output> | Output>;
  getCacheKey?: Step<string>;
  getCacheKeyAsync?: Step<Promise<string> | string>;
}

/** ts-jest takes a file that is new to it from the first `cacheFS` that this process gave it, and not from its argument. */
const texts = new Map<string, string>();

/** Jest 27 does not wait for a transformer, so nothing is awaited that is there already. */
const andThen = <Value, Result>(value: Soon<Value>, next: (value: Value) => Soon<Result>): Soon<Result> =>
  value instanceof Promise ? value.then(next) : next(value);

const loadTransformer = (path: string, options: unknown): Soon<JestTransformer> =>
  andThen(importDefault<JestTransformer>(path), (exported) => exported.createTransformer?.(options) ?? exported);

/** A transformer that reads the file anew drops our calls. The code itself says so, since Jest may serve it from its cache. */
function reportingLoss(given: Output | string, file: string): Output {
  // Before Jest 28 it may be the code alone.
  const output = typeof given === 'string' ? { code: given } : given;
  if (output.code.includes(RUNTIME_GLOBAL)) return output;
  const message = "lost its instrumentation in the project's Jest transformer";
  return {
    ...output,
    code: `${output.code}\n;${RUNTIME_GLOBAL}.shuffler.send(${JSON.stringify({ type: 'skip', file, message })});`,
  };
}

/** Instruments each file, and then hands it to the transformer that the project has for it. */
function createTransformer(given: TransformerOptions): Soon<JestTransformer> {
  // Each worker loads its transformers first.
  watchSandboxes();
  const { inner } = given;
  const isTsJest = /[\\/]ts-jest[\\/]/.test(inner?.path ?? '');
  // The calls that we add are unknown to the type checker.
  const options = isTsJest ? { ...inner?.options, diagnostics: false } : inner?.options;
  return andThen(inner && loadTransformer(inner.path, options), (theirs) => chain(theirs, given, options, isTsJest));
}

function chain(
  theirs: JestTransformer | undefined,
  { ignored, original }: TransformerOptions,
  options: unknown,
  isTsJest: boolean,
): JestTransformer {
  const channel = openChannel()!;
  const ours = new Transformer(channel);
  const isIgnored = (file: string): boolean => ignored.some((pattern) => new RegExp(pattern).test(file));
  // ts-jest tells its instances apart by the identity of the configuration.
  const configs = new WeakMap<object, object>();
  const theirContext = (context: Context, file: string, code: string): Context => {
    if (!configs.has(context.config)) configs.set(context.config, { ...context.config, transform: original });
    const cacheFS = isTsJest ? texts.set(file, code) : context.cacheFS;
    return { ...context, config: configs.get(context.config)!, transformerConfig: options, cacheFS };
  };
  const chained =
    <Result>(step: Step<Result> | undefined, check: (result: Result, file: string) => Result): Step<Result | Output> =>
    (source, file, context) => {
      const code = ours.transform(file, source);
      if (!step || isIgnored(file)) return { code };
      const result = step.call(theirs, code, file, theirContext(context, file, code));
      return code === source ? result : check(result, file);
    };
  const keyOf = (source: string, file: string, context: Context): [CacheKey, Parameters<Step<string>> | undefined] => {
    const code = ours.transform(file, source);
    const key = new CacheKey(channel.plan, file, code, context);
    return [key, isIgnored(file) ? undefined : [code, file, theirContext(context, file, code)]];
  };
  return {
    process: theirs && !theirs.process ? undefined : chained(theirs?.process, reportingLoss),
    processAsync: chained(theirs?.processAsync ?? theirs?.process, async (result, file) =>
      reportingLoss(await result, file),
    ),
    getCacheKey(...args) {
      const [key, theirArgs] = keyOf(...args);
      return key.known ?? key.complete(theirArgs && theirs?.getCacheKey?.(...theirArgs));
    },
    async getCacheKeyAsync(...args) {
      const [key, theirArgs] = keyOf(...args);
      const theirKey: JestTransformer['getCacheKeyAsync'] = theirs?.getCacheKeyAsync ?? theirs?.getCacheKey;
      return key.known ?? key.complete(theirArgs && (await theirKey?.apply(theirs, theirArgs)));
    },
  };
}

export = { createTransformer };
