import type { Place } from '../order.js';
import { calleeName, type Call, type Node, type TSESTree } from './ast.js';
import { Bindings } from './bindings.js';
import type { Comment, Component } from './components/component.js';
import { Lines } from './lines.js';
import { append } from '../multimap.js';
import { TreeIndex } from './tree-index.js';

export type { Comment };

/** A parsed file, from either parser. */
export class SourceModule {
  readonly index: TreeIndex;
  readonly bindings: Bindings;
  /** For `perModule`. In a WeakMap they would keep every tree alive until a full garbage collection. */
  readonly facts = new Map<object, unknown>();
  private knownLines?: Lines;
  private callsByName?: Map<string, Call[]>;

  constructor(
    readonly file: string,
    readonly text: string,
    readonly program: TSESTree.Program,
    readonly comments: readonly Comment[],
    /** Of a single-file component, whose program also holds its template. */
    readonly component?: Component,
  ) {
    this.index = new TreeIndex(program);
    this.bindings = new Bindings(this.index);
  }

  get lines(): Lines {
    return (this.knownLines ??= new Lines(this.text));
  }

  /** The calls whose callee ends in one of these names, in source order. */
  callsNamed(names: Iterable<string> | RegExp): Call[] {
    if (!this.callsByName) {
      this.callsByName = new Map();
      for (const call of this.index.all('CallExpression')) append(this.callsByName, calleeName(call) ?? '', call);
    }
    const { callsByName } = this;
    const wanted = names instanceof RegExp ? [...callsByName.keys()].filter((name) => names.test(name)) : [...names];
    const calls: Call[] = [];
    for (const name of wanted) for (const call of callsByName.get(name) ?? []) calls.push(call);
    return calls.sort((a, b) => a.range[0] - b.range[0] || b.range[1] - a.range[1]);
  }

  textOf(node: Node): string {
    return this.text.slice(node.range[0], node.range[1]);
  }

  placeOf(node: Node): Place {
    return { file: this.file, ...this.lines.at(node.range[0]) };
  }

  /** Whether two expressions are written alike, apart from spacing, `!` and `?.`. */
  sameText(a: Node, b: Node): boolean {
    const plain = (node: Node): string => this.textOf(node).replace(/\s+|[!?](?=[.[]|$)/g, '');
    return plain(a) === plain(b);
  }
}

/** Computes a fact about a module once, and keeps it as long as the module lives. */
export function perModule<Fact>(compute: (module: SourceModule) => Fact): (module: SourceModule) => Fact {
  return (module) => {
    const { facts } = module;
    const known = facts.get(compute);
    if (known !== undefined || facts.has(compute)) return known as Fact;
    const fact = compute(module);
    facts.set(compute, fact);
    return fact;
  };
}

/** The same for a fact about one part of a module. */
export function perPart<Part, Fact extends object>(
  compute: (module: SourceModule, part: Part) => Fact,
): (module: SourceModule, part: Part) => Fact {
  const factsOf = perModule(() => new Map<Part, Fact>());
  return (module, part) => {
    const facts = factsOf(module);
    let fact = facts.get(part);
    if (!fact) facts.set(part, (fact = compute(module, part)));
    return fact;
  };
}
