import type { Atom } from '@beamscope/term';
import type { Native } from '../bifs/define.ts';
import { functionOf, type NativeFunction } from './native-function.ts';

const nameOf = (name: Atom | string): string => (typeof name === 'string' ? name : name.name);

/** The BIFs and NIFs of a node. It is complete before the node boots. */
export class NativeTable {
  /** By module and name. */
  private readonly modules = new Map<string, Map<string, Native[]>>();

  constructor(natives: readonly Native[]) {
    this.add(natives);
  }

  add(natives: readonly Native[]): void {
    for (const native of natives) {
      const { module, name, arity } = native;
      const functions = this.modules.get(module) ?? new Map<string, Native[]>();
      const namesakes = functions.get(name) ?? [];
      if (this.find(module, name, arity)) throw new Error(`${module}:${name}/${arity} is defined twice`);
      this.modules.set(module, functions.set(name, [...namesakes, native]));
    }
  }

  find(module: Atom | string, name: Atom | string, arity: number): Native | undefined {
    return this.modules
      .get(nameOf(module))
      ?.get(nameOf(name))
      ?.find((native) => native.arity === arity);
  }

  bif(module: Atom, name: Atom, arity: number): NativeFunction | undefined {
    const native = this.find(module, name, arity);
    return native?.kind === 'bif' ? functionOf(native) : undefined;
  }

  of(module: Atom): Native[] {
    return [...(this.modules.get(module.name)?.values() ?? [])].flat();
  }
}
