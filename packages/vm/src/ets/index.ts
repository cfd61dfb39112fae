import type { Native } from '../bifs/define.ts';
import { matchSpecBifs } from '../match-spec/bifs.ts';
import { infoBifs } from './info-bifs.ts';
import { objectBifs } from './object-bifs.ts';
import { selectBifs } from './select-bifs.ts';
import { tableBifs } from './table-bifs.ts';
import { traversalBifs } from './traversal-bifs.ts';
import { updateBifs } from './update-bifs.ts';

export { Tables } from './tables.ts';

export const etsBifs: Native[] = [
  ...tableBifs,
  ...infoBifs,
  ...objectBifs,
  ...updateBifs,
  ...traversalBifs,
  ...selectBifs,
  ...matchSpecBifs,
];
