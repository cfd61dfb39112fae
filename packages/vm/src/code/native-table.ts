import type { Atom } from '@beamscope/term';
import type { Native } from '../bifs/define.ts';
import { functionOf, type NativeFunction } from './native-function.ts';

const nameOf = (name: Atom | string): string => (typeof name === 'string' ? name : name.name);

/** The BIFs and NIFs of a node. It is complete before the node boots. */
export class NativeTable {
  private readonly modules = new Map<string, Map<string, Native>>();

  constructor(natives: readonly Native[]) {
    this.add(natives);
  }

  add(natives: readonly Native[]): void {
    for (const native of natives) {
      const functions = this.modules.get(native.module) ?? new Map<string, Native>();
      const key = `${native.name}/${native.arity}`;
      if (functions.has(key)) throw new Error(`${native.module}:${key} is defined twice`);
      this.modules.set(native.module, functions.set(key, native));
    }
  }

  find(module: Atom | string, name: Atom | string, arity: number): Native | undefined {
    return this.modules.get(nameOf(module))?.get(`${nameOf(name)}/${arity}`);
  }

  bif(module: Atom, name: Atom, arity: number): NativeFunction | undefined {
    const native = this.find(module, name, arity);
    return native?.kind === 'bif' ? functionOf(native) : undefined;
  }

  of(module: Atom): Native[] {
    return [...(this.modules.get(module.name)?.values() ?? [])];
  }
}
