/** What an assertion compares. */
export type Comparison =
  /** Deep equality. */
  | 'equal'
  /** `===` or `==`, which only sees the order of a text. */
  | 'same'
  /** A piece of a text. */
  | 'contains'
  | 'snapshot'
  /** Deep equality of some item. */
  | 'item'
  /** Deep equality of the property at a path. */
  | 'property'
  /** The arguments of some call to a mock. */
  | 'arguments'
  /** One call of a mock, by position. */
  | 'nth-call'
  /** The body of a response, in supertest's `.expect(200, body)`. */
  | 'response'
  /** Holds for any item of a collection alike. */
  | 'presence';

const table = (rows: Partial<Record<Comparison, string>>): ReadonlyMap<string, Comparison> =>
  new Map(
    Object.entries(rows).flatMap(([comparison, names]) =>
      names.split(' ').map((name) => [name, comparison as Comparison]),
    ),
  );

/** `expect(x).toEqual(y)` in Vitest, Jest, Jasmine and Playwright. */
export const JEST_MATCHERS = table({
  equal: 'toEqual toStrictEqual toMatchObject',
  same: 'toBe',
  contains: 'toContain toMatch',
  item: 'toContainEqual',
  property: 'toHaveProperty',
  snapshot: 'toMatchSnapshot toMatchInlineSnapshot toMatchFileSnapshot',
  arguments: 'toHaveBeenCalledWith toBeCalledWith toHaveBeenCalledOnceWith toHaveBeenCalledExactlyOnceWith',
  'nth-call': 'toHaveBeenNthCalledWith toHaveBeenLastCalledWith nthCalledWith lastCalledWith',
  presence: 'toBeDefined toBeUndefined toBeTruthy toBeFalsy toBeNull toBeTypeOf toBeInstanceOf toHaveLength',
});

/** The last word of a chai chain. `deep` turns `same` into `equal`, and `members` counts only after `ordered`. */
export const CHAI_MATCHERS = table({
  equal: 'eql eqls members',
  same: 'equal equals eq',
  contains: 'include includes contain contains string',
  property: 'property',
  presence: 'a an instanceof instanceOf',
});

/** `assert.x(a, b)` in node:assert and chai, and `t.x(a, b)` in tape, tap, AVA and node:test. */
export const ASSERT_METHODS = table({
  equal:
    'deepEqual deepEquals deepStrictEqual deepLooseEqual isEquivalent same strictSame sameOrderedMembers ' +
    'sameDeepOrderedMembers notDeepEqual notDeepStrictEqual notSame strictNotSame',
  same: 'equal equals strictEqual strictEquals isEqual is',
  snapshot: 'snapshot matchSnapshot',
  presence: 'ok truthy isDefined exists',
});

export const ASSERT_MODULE = /^(?:assert(?:\/strict)?:|uvu\/assert:|(?:\w+:)?assert(?:\.|$))/;

/** Asymmetric matchers that take the order out of the list they are given. */
export const UNORDERED_MATCHERS: ReadonlySet<string> = new Set(
  'bag superBagOf subBagOf set superSetOf subSetOf arrayContaining arrayWithExactContents'.split(' '),
);
