import type { Native } from '../bifs/define.ts';
import { descriptorNifs } from './descriptor-nifs.ts';
import { fileNameBifs } from './name-bifs.ts';
import { pathNifs } from './path-nifs.ts';
import { primBufferNifs } from './prim-buffer.ts';

export { isRawName, nameFromBytes, nameToBytes } from './file-names.ts';
export * from './file-system.ts';
export { OpenFiles } from './open-files.ts';
export { VirtualDisk } from './virtual-disk.ts';

export const fileNatives: Native[] = [...fileNameBifs, ...pathNifs, ...descriptorNifs, ...primBufferNifs];
