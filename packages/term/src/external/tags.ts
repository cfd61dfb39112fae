// https://www.erlang.org/doc/apps/erts/erl_ext_dist.html

export const EXTERNAL_VERSION = 131;
/** The version, the tag, and the size when inflated. */
export const COMPRESSED_HEADER_SIZE = 6;

export enum Tag {
  Record = 67,
  NewFloat = 70,
  BitBinary = 77,
  Compressed = 80,
  AtomCacheReference = 82,
  NewPid = 88,
  NewPort = 89,
  NewerReference = 90,
  SmallInteger = 97,
  Integer = 98,
  Float = 99,
  Atom = 100,
  Reference = 101,
  Port = 102,
  Pid = 103,
  SmallTuple = 104,
  LargeTuple = 105,
  Nil = 106,
  String = 107,
  List = 108,
  Binary = 109,
  SmallBig = 110,
  LargeBig = 111,
  NewFun = 112,
  Export = 113,
  NewReference = 114,
  SmallAtom = 115,
  Map = 116,
  AtomUtf8 = 118,
  SmallAtomUtf8 = 119,
  V4Port = 120,
  Local = 121,
}

/** The length of the text in a `Tag.Float`. */
export const FLOAT_TEXT_SIZE = 31;

export const isCompressedTerm = (bytes: Uint8Array): boolean =>
  bytes[0] === EXTERNAL_VERSION && bytes[1] === Tag.Compressed;
