import { atom, binaryOf, bytesOf } from '@beamscope/term';
import { expect, test } from 'vitest';
import { namesInForeignPattern } from '../src/re/foreign.ts';

// What OTP 27 makes of re:compile("(?<year>a)(?<m>b)|(?<m>c)", [dupnames]).
const COMPILED = new Uint8Array(
  Buffer.from(
    'RVJDUH0AAAAAAAgAAQAAAP//////////AAAAAAAAAwAAAEAABwADAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAACbQBhcgAAA20AYXIAAAF5ZWFyAIMAF4UABwABHWF4AAeFAAcAAh1ieAAHdwANhQAHAAMdY3gAB3gAJAA=',
    'base64',
  ),
);

const namesIn = (bytes) =>
  namesInForeignPattern([atom('re_pattern'), 3, 0, 0, binaryOf(bytes)])?.map((name) =>
    Buffer.from(bytesOf(name)).toString(),
  );

test("a pattern that PCRE compiled tells its groups' names", () => {
  expect(namesIn(COMPILED)).toEqual(['m', 'year']);
});

test('one that is cut short, or is something else, tells none', () => {
  expect(namesIn(COMPILED.slice(0, 70))).toBeUndefined();
  expect(namesIn(COMPILED.slice(1))).toBeUndefined();
});
