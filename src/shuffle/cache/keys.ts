import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { COMPUTED_IMPORT, SPECIFIER, textOf } from '../../analysis/imports/affected.js';
import { digestOf } from '../../project/encoding.js';
import { isSourceFile } from '../../project/extensions.js';
import { installedFolder, packageNameOf } from '../../project/packages.js';
import { relativePath } from '../../project/paths.js';
import { isInPackages, Resolver } from '../../project/resolver.js';
import { OWN_CODE } from '../../runtime/protocol.js';
import { filesUnder } from '../traces.js';
import { stemOf, type ProjectFiles } from './project-files.js';

/** Variables that differ between shells or CI jobs. They count only for code that names them. */
const VOLATILE =
  /^(?:_|SHLVL|OLDPWD|PWD|COLUMNS|LINES|HOSTNAME|WINDOWID|STY|GPG_TTY|INVOCATION_ID|JOURNAL_STREAM|SYSTEMD_EXEC_PID|(?:ORDERPROOF|TERM|ITERM|TMUX|SSH|XDG_SESSION|DBUS|VSCODE|WT|GITHUB|ACTIONS|RUNNER|CI|GITLAB|CIRCLE|BUILDKITE|BUILD)_.*|TMUX)$/;
/** Node's own modules whose work the trace does not see. */
const UNTRACED = /^node:(?:sqlite|wasi)$|^(?:node:)?dns(?:\/|$)/;
const NAMED_BY_FLAG =
  /(?:^|\s)(?:--(?:config|import|require|loader|env-file[\w-]*|project)|-[crp])[=\s]+['"]?([^\s'"]+)/g;
const JSON_PATH = /"([^"\n]+\.json)"/g;
/** Of a larger package, the manifest and the lockfile must do. */
const MAX_PACKAGE_FILES = 400;

interface Facts {
  imports: string[];
  /** Each with the digest of its files. */
  packages: string[];
  /** The names that it imports by, whether or not they lead to a file today. */
  stems: string[];
  variables: string[];
  hasComputedImport: boolean;
  untraced: string | undefined;
}

const variablesWhere = (isWanted: (name: string) => boolean): string[] =>
  Object.keys(process.env)
    .filter(isWanted)
    .sort()
    .map((name) => `${name}=${process.env[name]}`);

/** Digests of all that a test file's result rests on. They hold for the files as they were when first asked about. */
export class Keys {
  private readonly resolver = new Resolver();
  private readonly facts = new Map<string, Facts>();
  private readonly packages = new Map<string, string>();
  private readonly volatile = Object.keys(process.env).filter((name) => VOLATILE.test(name) && name !== '_');
  private readonly common: string;
  private listing: string | undefined;
  /** The files that every key covers. */
  readonly governing: ReadonlySet<string>;

  constructor(
    readonly files: ProjectFiles,
    private readonly cwd: string,
    command: readonly string[],
    settings: string,
  ) {
    const scripts = [command.join(' '), textOf(join(cwd, 'package.json'))].join(' ');
    const named = [...scripts.matchAll(NAMED_BY_FLAG)].map(([, path]) => resolve(cwd, path!));
    this.governing = this.closureOf([...files.governing, ...named]);
    const mocks = files.all.filter((file) => file.includes('__mocks__')).map((file) => this.nameOf(file));
    const variables = variablesWhere((name) => !VOLATILE.test(name));
    this.common = digestOf(JSON.stringify([settings, command, variables, mocks, this.describe(this.governing)]));
  }

  /** These files, and all that they may import. */
  closureOf(roots: Iterable<string>): Set<string> {
    const files = new Set(roots);
    for (const file of files) for (const target of this.factsOf(file).imports) files.add(target);
    return files;
  }

  keyOf(inputs: Iterable<string>): string {
    return digestOf(this.common + this.describe(this.closureOf(inputs)));
  }

  /** For tests that share a process. They are skipped without a start of the command, so a build's sources count too. */
  keyOfWhole(inputs: Iterable<string>): string {
    const states = this.files.withoutOutputs.map((file) => `${this.nameOf(file)}\0${this.files.stateOf(file)}`);
    return digestOf(this.keyOf(inputs) + states.join('\0'));
  }

  factsOf(file: string): Facts {
    if (!this.facts.has(file)) this.facts.set(file, this.read(file));
    return this.facts.get(file)!;
  }

  private nameOf(file: string): string {
    return relativePath(this.cwd, file);
  }

  private describe(files: ReadonlySet<string>): string {
    const lines = new Set<string>();
    const stems = new Set<string>();
    for (const file of files) {
      const facts = this.factsOf(file);
      for (const line of [`${this.nameOf(file)} ${this.files.stateOf(file)}`, ...facts.packages, ...facts.variables])
        lines.add(line);
      for (const stem of facts.stems) stems.add(stem);
      if (facts.hasComputedImport)
        lines.add((this.listing ??= digestOf(this.files.withoutOutputs.map((one) => this.nameOf(one)).join('\0'))));
    }
    for (const stem of stems) for (const file of this.files.namesakesOf(stem)) lines.add(this.nameOf(file));
    return [...lines].sort().join('\0');
  }

  private read(file: string): Facts {
    const isCode = isSourceFile(file) && !basename(file).startsWith('.pnp.');
    const text = isCode || /^[jt]sconfig.*\.json$/.test(basename(file)) ? textOf(file) : '';
    const specifiers = isCode ? [...text.matchAll(SPECIFIER)].map(([, specifier]) => specifier!) : [];
    const extended = isCode ? [] : [...text.matchAll(JSON_PATH)].map(([, path]) => resolve(dirname(file), path!));
    const imports = specifiers.flatMap((specifier) => this.resolver.resolve(specifier, file) ?? []);
    const named = specifiers.filter((specifier) => !isBuiltin(specifier));
    return {
      imports: [...imports.filter((target) => !target.startsWith(OWN_CODE)), ...extended.filter(existsSync)],
      packages: named.flatMap((specifier) => this.packageBehind(specifier, file) ?? []),
      stems: isCode ? [file, ...named].map(stemOf) : [],
      variables: this.volatile.filter((name) => text.includes(name)).map((name) => `${name}=${process.env[name]}`),
      hasComputedImport: isCode && COMPUTED_IMPORT.test(text),
      untraced: specifiers.find((specifier) => UNTRACED.test(specifier)),
    };
  }

  /** A package can be patched or replaced with no trace in a lockfile. */
  private packageBehind(specifier: string, importer: string): string | undefined {
    const name = packageNameOf(specifier);
    const folder = name && installedFolder(importer, name);
    if (!folder || !isInPackages(folder)) return undefined;
    if (!this.packages.has(folder)) {
      const all = filesUnder(folder);
      const files = all.length > MAX_PACKAGE_FILES ? [join(folder, 'package.json')] : all;
      this.packages.set(folder, `${name} ${digestOf(files.map((file) => this.files.stateOf(file)).join())}`);
    }
    return this.packages.get(folder);
  }
}
