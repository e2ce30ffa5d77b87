import { calleeName, findAncestor, isFunction, memberName, unwrap, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Value } from './value.js';

const WORDS =
  'id|name|key|path|url|text|str|string|prop|property|type|label|file|message|version|range|specifier|segment|seg';
/** Such as `id`, `ids`, `moduleId` and `file_name`, but not `grid`. */
const SCALAR_NAME = new RegExp(
  `(?:^|_)(?:${WORDS})s?$|[a-z](?:${WORDS.replace(/\b\w/g, (letter) => letter.toUpperCase())})s?$`,
);

function nameOf(wrapped: Node | undefined): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'CallExpression') return calleeName(node);
  return node?.type === 'MemberExpression' ? memberName(node) : undefined;
}

const GIVES_SCALAR =
  /^(?:repeat|join|trim\w*|pad(?:Start|End)|substr(?:ing)?|charAt|replace(?:All)?|to\w*(?:String|Case|Fixed)|String|Number|Boolean|now|randomUUID|text)$/;

function isWorkedOutAsScalar({ bindings }: SourceModule, subject: Node): boolean {
  const written = unwrap(bindings.constantValue(unwrap(subject)) ?? subject);
  const node = written.type === 'AwaitExpression' ? unwrap(written.argument) : written;
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].some((branch) => SCALAR_NAME.test(nameOf(branch) ?? ''));
  if (node.type === 'CallExpression') return GIVES_SCALAR.test(calleeName(node) ?? '');
  return node.type === 'Literal' || node.type === 'BinaryExpression' || node.type === 'UnaryExpression';
}

/** `tags.every((tag) => typeof tag === 'string')` */
const checksItemsAreStrings = (code: string, list: string): boolean =>
  code
    .split(`${list}.`)
    .slice(1)
    .some((rest) => /^(?:some|every)\(\(?\w+\)? => typeof \w+ [!=]==? ['"](?:string|number)/.test(rest));

/**
 * Whether something of unknown type is likely a string, a number or a list of them. `JSON.stringify` is used to
 * quote those as often as to serialise an object.
 */
export function looksScalar(module: SourceModule, subject: Node, value: Value): boolean {
  if (
    [nameOf(subject), nameOf(value.identity)].some(
      (name) =>
        name !== 'props' && SCALAR_NAME.test(name === name?.toUpperCase() ? (name?.toLowerCase() ?? '') : (name ?? '')),
    )
  )
    return true;
  if (isWorkedOutAsScalar(module, subject)) return true;
  const text = module.textOf(subject);
  const guards = [`typeof ${text} === "string"`, `typeof ${text} === 'string'`, `Array.isArray(${text})`];
  const branch = findAncestor(subject, (outer) => {
    const { parent } = outer;
    const isGuarded =
      (parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression') && parent.consequent === outer;
    return isFunction(outer) || (isGuarded && guards.some((guard) => module.textOf(parent.test).includes(guard)));
  });
  if (branch && !isFunction(branch)) return true;
  if (branch && checksItemsAreStrings(module.textOf(branch), text)) return true;
  // Whatever a regular expression is tested against in the same function is a string.
  return branch !== undefined && module.textOf(branch).includes(`.test(${text})`);
}

const RECORD_NAME =
  /(?:^|_)(?:params|options|opts|filters?|config|variables|props|headers)$|[a-z](?:Params|Options|Filters?|Config)$/;

/** Whether something of unknown type is named as objects are, and strings hardly ever. */
export const looksLikeRecord = (value: Value): boolean => RECORD_NAME.test(nameOf(value.identity) ?? '');

/** A home-made canonical form sorts the keys of objects itself, and leaves only the rest to `JSON.stringify`. */
export function isLeafOfCanonicalForm(module: SourceModule, subject: Node): boolean {
  const fn = subject.type === 'Identifier' ? findAncestor(subject, isFunction) : undefined;
  const text = fn ? module.textOf(fn) : '';
  const name = module.textOf(subject);
  return (
    text.includes(`typeof ${name} `) &&
    [`keys(${name})`, `entries(${name})`].some((part) => text.includes(part)) &&
    /sort/i.test(text)
  );
}
