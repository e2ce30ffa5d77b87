import Module from 'node:module';

interface LoadingModule {
  exports: unknown;
  load: (this: LoadingModule, file: string) => void;
}

/** Replaces the exports of a CommonJS file as it loads, wherever a package manager has put it. */
export function onLoad<Exports>(path: RegExp, replace: (exports: Exports, file: string) => Exports): void {
  const prototype = Module.prototype as unknown as LoadingModule;
  const load = prototype.load;
  prototype.load = function (file) {
    load.call(this, file);
    if (path.test(file.replaceAll('\\', '/'))) this.exports = replace(this.exports as Exports, file);
  };
}
