import { notImplemented } from '../execution/errors.ts';
import { bif, defineNifs } from './define.ts';

const missing = bif([], () => notImplemented('zstd'));

/** These let the module load, so that a call fails by name and not with `undef`. */
export const zstdNifs = defineNifs('zstd', { 'init_compress_nif/0': missing, 'init_decompress_nif/0': missing });
