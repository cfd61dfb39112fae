// Elixir up to 1.18 compiles a regular expression along with its module, so PCRE's own compiled form
// turns up among the literals. We cannot run that. Elixir compiles the source again wherever
// `re:version/0` is not what it was, and asks the old form only for the names of its groups.
import { type Bitstring, binaryOf, bytesOf, isBinary, isTuple, type Term } from '@beamscope/term';

const MAGIC = 0x50435245;
const NAME_TABLE_FIELDS = 34;
const GROUP_NUMBER_SIZE = 2;

/** The names of the groups in a pattern that a little-endian PCRE 8 compiled, if the term is one. */
export function namesInForeignPattern(pattern: Term): Bitstring[] | undefined {
  const compiled = isTuple(pattern) && pattern.length === 5 ? pattern[4] : undefined;
  if (compiled === undefined || !isBinary(compiled)) return undefined;
  const bytes = bytesOf(compiled);
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < NAME_TABLE_FIELDS + 6 || header.getUint32(0, true) !== MAGIC) return undefined;
  const [start, entrySize, count] = [0, 2, 4].map((field) => header.getUint16(NAME_TABLE_FIELDS + field, true));
  if (start + entrySize * count > bytes.length) return undefined;
  // The table is sorted by name, and a name may stand for several groups.
  const names = new Map<string, Bitstring>();
  for (let entry = start; entry < start + entrySize * count; entry += entrySize) {
    const padded = bytes.subarray(entry + GROUP_NUMBER_SIZE, entry + entrySize);
    const name = padded.slice(0, padded.indexOf(0));
    names.set(name.join(), binaryOf(name));
  }
  return [...names.values()];
}
