import { type LocalFun, type Origin, Pid, Port, type Reference } from '../types.ts';

export interface NodeNaming {
  /** The number shown for another node. Without it, the node's name is shown. */
  readonly numberOfNode?: (origin: Origin) => number;
}

function labelOf(origin: Origin, { numberOfNode }: NodeNaming): string | number {
  if (origin.isOwn || origin.name.name === 'nonode@nohost') return 0;
  return numberOfNode?.(origin) ?? origin.name.name;
}

export function formatIdentifier(identifier: Pid | Port | Reference, naming: NodeNaming = {}): string {
  const node = labelOf(identifier.origin, naming);
  if (identifier instanceof Pid) return `<${node}.${identifier.number}.${identifier.serial}>`;
  if (identifier instanceof Port) return `#Port<${node}.${identifier.number}>`;
  return `#Ref<${node}.${identifier.words.toReversed().join('.')}>`;
}

export const formatLocalFun = ({ definition }: LocalFun): string =>
  `#Fun<${definition.module.name}.${definition.index}.${definition.oldUniq}>`;
