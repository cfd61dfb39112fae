import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromBase64Url, toBase64Url } from '../src/link/base64url.ts';
import { decodeLink, encodeLink, LINK_SIZE_LIMIT, seal } from '../src/link/codec.ts';

const link = {
  world: { release: 27, seed: 1, startedAt: 1e12, utcOffset: -3600 },
  files: [
    { name: 'a.erl', bytes: Uint8Array.of(10, 0, 255) },
    { name: 'ü.hrl', bytes: new Uint8Array() },
  ],
  breakpoints: [{ module: 'a', line: 3, active: true, action: 'enable', condition: 'X =:= "\n"' }],
  options: { strings: true },
  focus: { module: 'a' },
  commands: [{ time: 5, command: { kind: 'open', file: 0 } }],
  end: { time: 9, stops: [] },
  journal: [{ slices: 10, jump: 0, digest: 99 }],
};
const fragment = encodeLink(link);

test('base64url agrees with Node.js', () => {
  const agrees = (bytes) => {
    const text = Buffer.from(bytes).toString('base64url');
    expect([toBase64Url(bytes), fromBase64Url(text)]).toEqual([text, bytes]);
  };
  fc.assert(fc.property(fc.uint8Array(), agrees), { seed: 1 });
});

describe('a link', () => {
  test('comes back as it went in', () => expect(decodeLink(fragment)).toEqual({ kind: 'link', link }));

  const address = `https://beamscope.example/app/#${fragment}`;
  const wrapped = (between) => address.replace(/.{60}/g, `$&${between}`);
  test.each(
    Object.entries({
      'wrapped, and then escaped by the browser': wrapped('%0D%0A%20'),
      'quoted in a reply': `> ${wrapped('\n> ')}\n> \n> Regards`,
      'sent as quoted-printable': wrapped('=\r\n').replace('#', '=23'),
      'escaped twice, by a checker of links': `https://check.example/?url=${encodeURIComponent(encodeURIComponent(address))}&id=7`,
      'escaped as Markdown': `(see <${address.replace(/[_-]/g, '\\$&')}>).`,
      'broken up for HTML': wrapped('<wbr>\u200b&shy;'),
      'saved with a byte-order mark': `\ufeff${fragment}\r\n`,
    }),
  )('is repaired when it was %s', (_how, text) => expect(decodeLink(text).link).toEqual(link));

  test('is known to be cut short, wherever the cut is', () => {
    for (let length = 3; length < fragment.length; length++)
      expect(decodeLink(fragment.slice(0, length)).kind).toBe('cutShort');
  });

  test('is refused if any one character has changed', () => {
    // The last character has spare bits.
    for (let at = 0; at < fragment.length - 1; at++) {
      const changed = fragment.slice(0, at) + (fragment[at] === 'A' ? 'B' : 'A') + fragment.slice(at + 1);
      expect(decodeLink(changed).kind).not.toBe('link');
    }
  });

  test('from a later version is told from a damaged one', () => {
    expect(decodeLink('v2.anything at all')).toEqual({ kind: 'fromLaterVersion', version: 2 });
    expect(decodeLink('section-3').kind).toBe('notALink');
  });

  test('that expands past the limit is refused', () => {
    expect(decodeLink(seal(new Uint8Array(LINK_SIZE_LIMIT + 1))).kind).toBe('tooLarge');
  });

  test.each([
    { files: [{ name: '../otp/lists.beam', bytes: new Uint8Array() }] },
    { commands: [{ time: 0, command: { kind: 'open', file: 2 } }] },
    { commands: [{ time: 0, command: { kind: 'connect' } }] },
    { journal: [{ slices: -1, jump: 0 }] },
    { world: undefined },
  ])('with a sound checksum and an unsound shape is damaged: %j', (changes) => {
    expect(decodeLink(encodeLink({ ...link, ...changes })).kind).toBe('damaged');
  });
});
