import type { Native } from '../define.ts';
import { arithmeticBifs } from './arithmetic.ts';
import { atomBifs } from './atoms.ts';
import { binaryBifs } from './binaries.ts';
import { binaryModuleBifs } from './binary-module.ts';
import { binarySearchBifs } from './binary-search.ts';
import { comparisonBifs } from './comparison.ts';
import { externalFormatBifs } from './external-format.ts';
import { floatTextBifs } from './float-text.ts';
import { hashBifs } from './hashes.ts';
import { identifierTextBifs } from './identifier-text.ts';
import { integerTextBifs } from './integer-text.ts';
import { listBifs } from './lists.ts';
import { mapBifs } from './maps.ts';
import { mathBifs } from './math.ts';
import { packetBifs } from './packets.ts';
import { representationBifs } from './representation.ts';
import { tupleBifs } from './tuples.ts';
import { typeTestBifs } from './type-tests.ts';
import { unicodeBifs } from './unicode.ts';

/** The BIFs that are functions of data. */
export const dataBifs: Native[] = [
  ...arithmeticBifs,
  ...atomBifs,
  ...binaryBifs,
  ...binaryModuleBifs,
  ...binarySearchBifs,
  ...comparisonBifs,
  ...externalFormatBifs,
  ...floatTextBifs,
  ...hashBifs,
  ...identifierTextBifs,
  ...integerTextBifs,
  ...listBifs,
  ...mapBifs,
  ...mathBifs,
  ...packetBifs,
  ...representationBifs,
  ...tupleBifs,
  ...typeTestBifs,
  ...unicodeBifs,
];
