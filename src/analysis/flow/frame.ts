// What the parts of the evaluator know of one another. Values, frames and the evaluator are defined by each other.
import type { Part } from '../../libraries/sources.js';
import type { Source } from '../../order.js';
import type { Settings } from '../../project/settings.js';
import type { Call, FunctionNode, Node } from '../../syntax/ast.js';
import type { Binding } from '../../syntax/bindings.js';
import type { SourceModule } from '../../syntax/source-module.js';

/** An order that nobody chose, and where it arises. */
export interface Order {
  source: Source;
  module: SourceModule;
  node: Node;
  /** Which side of the collection the items are, as long as they stand for it one to one. */
  part?: Part;
  /** The collection that was enumerated. */
  subject?: { node: Node; value: Value };
  /** The code fixes some of the sequence, such as a header before the keys, so not every order of it can occur. */
  partlyChosen?: boolean | undefined;
  /** It is the order of groups of items, so several items may all be of one group. */
  ofGroups?: boolean | undefined;
  /** It is the order of the rows that belong to one other row, of which there is often one. */
  ofRelation?: boolean | undefined;
  /** It is that of a query with a limit or an offset, so it also decides which rows come. */
  isPage?: boolean | undefined;
  /** It starts only after items in a fixed order, and the source does not show how many. */
  afterHead?: boolean | undefined;
}

export type Lazy = () => Value;

export type Kind = 'unknown' | 'list' | 'map' | 'set' | 'object' | 'text' | 'number' | 'function' | 'mock';

/** What the analysis knows of an expression. Promises are transparent, and iterators count as lists. */
export interface Value {
  kind: Kind;
  /** Of a list or text: the order of its pieces. Of an object, Map or Set: the order it was filled in. */
  order?: Order | undefined;
  /** Sorted, built from something sorted, or marked `@ordered`. */
  chosen?: boolean | undefined;
  /** The order that a sort replaced. */
  sortedFrom?: Order | undefined;
  /** Holds at most one item. */
  single?: boolean | undefined;
  /** Selected by a condition that often matches one item, so its first item is no arbitrary pick. */
  narrowed?: boolean | undefined;
  /** Filtered by a field, as in a join that is written by hand. */
  lookedUp?: boolean | undefined;
  /** A Set or Map that only drops the repeats of a list, and so has that list's order. */
  dedupes?: boolean | undefined;
  /** One of Vue's refs. */
  isRef?: boolean | undefined;
  /** Enumerating it has this source rather than the usual one. */
  ambient?: Source | undefined;
  /** Any item of a list or Set, any value of an object or Map. */
  item?: Lazy | undefined;
  /** Any key of a Map, or of an object whose type says. */
  key?: Lazy | undefined;
  /** The items of a tuple, by position. */
  items?: readonly Lazy[] | undefined;
  member?: ((name: string) => Value) | undefined;
  /** The property names that the source shows. */
  names?: readonly string[] | undefined;
  /** The object literal that gives it all its keys. */
  literal?: Node | undefined;
  /** Of a function that is known only by its type. */
  parameters?: readonly Node[] | undefined;
  /** What a joined text has between its pieces. */
  separator?: string | undefined;
  /** The node that created or declared the value, which tells one collection from another. */
  identity?: Node | undefined;
  /** The qualified name of a global or of something from a package. */
  name?: string | undefined;
  /** The package that it comes out of, through any calls and properties, or that its type is imported from. */
  from?: string | undefined;
  /** A function of the project, with the frame it closes over. */
  closure?: { node: FunctionNode; frame: Frame; self?: Value | undefined } | undefined;
  constructorNode?: FunctionNode | undefined;
  construct?: ((args: readonly Lazy[], caller: Frame) => Value) | undefined;
}

export interface Activation {
  fn: FunctionNode;
  args: readonly Lazy[];
  /** The call, where the source has one. */
  call: Call | undefined;
  self: Value | undefined;
  /** The frame that the function closes over. */
  outer: Frame;
  caller: Frame;
  depth: number;
}

/** Where an expression is evaluated: a module, or one call of a function with its arguments. */
export interface Frame {
  readonly flow: Evaluator;
  readonly module: SourceModule;
  readonly activation?: Activation | undefined;
  readonly known: Map<Node, Value>;
  readonly imports: Map<string, Value>;
  valueOf(node: Node | null | undefined): Value;
  later(node: Node | null | undefined): Lazy;
  /** Arguments up to the first spread, past which positions are unknown. */
  argumentsOf(call: { arguments: readonly Node[] }): Lazy[];
  /** The innermost frame that a node belongs to. */
  around(node: Node): Frame;
  activationOf(fn: Node): Activation | undefined;
  /** The frame of a call made from here. None for recursion, or past the depth that the analysis follows. */
  enter(closure: NonNullable<Value['closure']>, args: readonly Lazy[], call?: Call): Frame | undefined;
}

/** What lies outside the file under analysis. */
export interface Surroundings {
  /** The directory that paths in messages start from. */
  root?: string | undefined;
  settings?: Settings | undefined;
  /** The project's own module behind an import. None for packages, and for what cannot be read. */
  load?: ((specifier: string, importer: string) => SourceModule | undefined) | undefined;
  /** The major version of a package, as a file would import it. */
  majorOf?: ((name: string, importer: string) => number | undefined) | undefined;
  /** What a type checker says an expression is. */
  kindOf?: ((module: SourceModule, node: Node) => Kind | undefined) | undefined;
}

/** The way back into the whole evaluator. Its parts recurse through this, and so need not import one another in a circle. */
export interface Evaluator {
  readonly surroundings: Surroundings;
  /** Summaries of functions and variables. They depend on other files, so they last only as long as the evaluator. */
  readonly assemblesText: Map<object, boolean>;
  readonly opaque: Set<object>;
  /** Queries whose result was asked about, and whose SQL could not be read. */
  readonly unreadQueries: Map<Node, SourceModule>;
  frameOf(module: SourceModule): Frame;
  /** The module that holds a node which the evaluator has met. */
  moduleOf(node: Node): SourceModule | undefined;
  evaluate(frame: Frame, node: Node): Value;
  /** The value of a variable once its whole module has run. */
  finalValue(frame: Frame, binding: Binding): Value;
  /** Asks the type checker, which is slow, only where the kind decides something and the flow does not know it. */
  typed(frame: Frame, node: Node, value?: Value): Value;
}
