// What the build writes to public/otp/. A pack is the gzip of its files' bytes, one after another, and
// its name holds a hash of them. The boot pack starts with a 32-bit big-endian length and that many
// bytes of JSON: the index of all the packs of its release.

/** `otp/releases.json`, the only file there whose name never changes. */
export interface PackCatalogue {
  /** The name of the boot pack of each release that was built, by release: `{ "27": "27/boot-….pack" }`. */
  readonly bootPacks: Readonly<Record<string, string>>;
}

/** Where some bytes lie. Pack 0 is what follows the index in the boot pack. */
export type Extent = readonly [pack: number, offset: number, length: number];

/** `debugChunks` are the chunks that were stripped from a `.beam`, ready to be put at its end. */
export type IndexedFile = readonly [path: string, contents: Extent, debugChunks?: Extent];

export interface PackIndex {
  readonly release: number;
  /** Such as `27.3.4.1`. */
  readonly version: string;
  /** From pack 1 on. Names are relative to `otp/`; sizes are before compression. */
  readonly packs: readonly { readonly name: string; readonly size: number }[];
  /** Paths are relative to the root of OTP. */
  readonly files: readonly IndexedFile[];
}
