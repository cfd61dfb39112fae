import { type BeamFile, BeamFileError, readBeamFile } from '@beamscope/beam';
import type { Node } from '@beamscope/vm';
import { printed } from './handles.ts';
import { toTerm } from './to-term.ts';
import type { ErlangNode } from './types.ts';
import { atom, type Tuple } from './values.ts';

/** Through OTP's code server, so that `on_load` functions run and old code is treated as usual. */
export async function load(beam: Uint8Array | ArrayBuffer, node: Node, call: ErlangNode['call']): Promise<string> {
  if (!(beam instanceof Uint8Array || beam instanceof ArrayBuffer))
    throw new TypeError('load takes the bytes of a .beam file, as a Uint8Array or an ArrayBuffer');
  const bytes = new Uint8Array(beam);
  const module = moduleIn(bytes, node);
  const fileName = Array.from(`${module}.beam`, (character) => character.codePointAt(0) as number);
  const [tag, reason] = ((await call('code', 'load_binary', [atom(module), fileName, bytes])) as Tuple).elements;
  if (tag === atom('module')) return module;
  throw new Error(`The module ${module} could not be loaded: ${printed(toTerm(reason, 'reason', undefined))}`);
}

function moduleIn(bytes: Uint8Array, node: Node): string {
  try {
    const file = readBeamFile(bytes);
    checkNifs(file, node);
    return file.name.name;
  } catch (error) {
    if (!(error instanceof BeamFileError)) throw error;
    throw new Error(`These bytes cannot be loaded: ${error.message}`);
  }
}

/** ERTS too refuses a library with a function that its module lacks. */
function checkNifs(file: BeamFile, node: Node): void {
  for (const { module, name, arity } of node.natives.of(file.name))
    if (!file.functions.some((each) => each.name.name === name && each.arity === arity))
      throw new Error(`There is a NIF for ${module}:${name}/${arity}, but the module has no such function`);
}
