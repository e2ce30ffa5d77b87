import { pathToFileURL } from 'node:url';
import { openChannel } from '../../shuffle/channel.js';
import { Transformer } from '../../shuffle/instrument/transformer.js';
import { CacheKey } from './cache-key.js';
import type { TransformerOptions } from './project-config.js';

interface Context {
  config: object;
  transformerConfig: unknown;
}

type Step<Result> = (source: string, file: string, context: Context) => Result;

interface JestTransformer {
  createTransformer?(options: unknown): JestTransformer | Promise<JestTransformer>;
  process?: Step<{ code: string }> | undefined;
  processAsync?: Step<Promise<{ code: string }> | { code: string }>;
  getCacheKey?: Step<string>;
  getCacheKeyAsync?: Step<Promise<string> | string>;
}

async function loadTransformer(path: string, options: unknown): Promise<JestTransformer> {
  type Exports = JestTransformer & { default?: Exports };
  const loaded = (await import(pathToFileURL(path).href)) as Exports;
  const exported = loaded.default?.default ?? loaded.default ?? loaded;
  return (await exported.createTransformer?.(options)) ?? exported;
}

/** Instruments each file, and then hands it to the transformer that the project has for it. */
async function createTransformer({ inner, ignored, original }: TransformerOptions): Promise<JestTransformer> {
  const channel = openChannel()!;
  const ours = new Transformer(channel);
  // The calls that we add are unknown to the type checker.
  const options = /[\\/]ts-jest[\\/]/.test(inner?.path ?? '')
    ? { ...inner?.options, diagnostics: false }
    : inner?.options;
  const theirs = inner && (await loadTransformer(inner.path, options));
  const isIgnored = (file: string): boolean => ignored.some((pattern) => new RegExp(pattern).test(file));
  // ts-jest tells its instances apart by the identity of the configuration.
  const configs = new WeakMap<object, object>();
  const theirContext = (context: Context): Context => {
    if (!configs.has(context.config)) configs.set(context.config, { ...context.config, transform: original });
    return { ...context, config: configs.get(context.config)!, transformerConfig: options };
  };
  const chained =
    <Result>(step: Step<Result> | undefined): Step<Result | { code: string }> =>
    (source, file, context) => {
      const code = ours.transform(file, source);
      return step && !isIgnored(file) ? step.call(theirs, code, file, theirContext(context)) : { code };
    };
  const keyOf = (source: string, file: string, context: Context): [CacheKey, Parameters<Step<string>> | undefined] => {
    const code = ours.transform(file, source);
    const key = new CacheKey(channel.plan, file, code, context);
    return [key, isIgnored(file) ? undefined : [code, file, theirContext(context)]];
  };
  return {
    process: theirs && !theirs.process ? undefined : chained(theirs?.process),
    processAsync: chained(theirs?.processAsync ?? theirs?.process),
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
