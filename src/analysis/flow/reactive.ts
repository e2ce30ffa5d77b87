import { REACTIVITY } from '../../libraries/reactivity.js';
import type { Call, Node } from '../../syntax/ast.js';
import { isInTemplate } from '../../syntax/components/component.js';
import type { Frame } from './frame.js';
import { invoke } from './invoke.js';
import { memberOf } from './members.js';
import { lazy, UNKNOWN, type Value } from './value.js';

/** What `ref(…)`, `$derived(…)` and their like give. None for any other function. */
export function reactiveValue(frame: Frame, name: string, call: Call): Value | undefined {
  const kind = REACTIVITY.get(name);
  if (!kind) return undefined;
  const held = lazy(() => {
    const given = frame.valueOf(call.arguments[0]);
    // Whatever a template or another component does with the value may add to it.
    return kind.isComputed ? invoke(frame, given, []) : { ...given, single: false };
  });
  return kind.isRef ? { kind: 'object', isRef: true, member: (key) => (key === 'value' ? held() : UNKNOWN) } : held();
}

/** In Vue's templates the name of a ref stands for its value. */
export const unwrappedInTemplate = ({ module: { component } }: Frame, name: Node, value: Value): Value =>
  value.isRef && component?.framework === 'vue' && isInTemplate(component, name.range[0])
    ? memberOf(value, 'value')
    : value;
