import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromBase64Url, toBase64Url } from '../src/link/base64url.ts';
import { decodeLink, encodeLink, headerOf, seal } from '../src/link/codec.ts';
import { LINK_LIMITS } from '../src/link/limits.ts';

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
    expect(decodeLink(seal(new Uint8Array(LINK_LIMITS.bodySize + 1))).excess).toBe('more than 64 MB');
  });

  const many = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));
  const commands = (count, make) => ({ commands: many(count, (at) => ({ time: 0, command: make(at) })) });
  test.each([
    ['16 MB of commands and drafts', { drafts: [{ name: 'a.erl', text: ' '.repeat(LINK_LIMITS.headerSize) }] }],
    ['20,000 files', { drafts: many(20_001, (at) => ({ name: `${at}.erl`, text: '' })) }],
    ['2,000 breakpoints', { breakpoints: many(2001, () => link.breakpoints[0]) }],
    ['2,000 breakpoints', commands(2001, (line) => ({ kind: 'setBreakpoint', ...link.breakpoints[0], line }))],
    ['200 watches', { options: { strings: true, watches: many(201, String) } }],
    ['200 shells', commands(201, () => ({ kind: 'startShell' }))],
    ['2,000 characters in its note', { note: 'a'.repeat(2001) }],
  ])('with more than %s is neither made nor opened', (what, changes) => {
    const large = { ...link, files: [], commands: [], ...changes };
    const refusal = { kind: 'tooLarge', excess: `more than ${what}` };
    expect([encodeLink(large), decodeLink(seal(headerOf(large)))]).toEqual([refusal, refusal]);
  });

  test('that nests too deep is refused, but brackets in its texts do not count', () => {
    const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
    const kindWith = (unknown) => decodeLink(encodeLink({ ...link, unknown })).kind;
    expect([JSON.parse(nested(15)), JSON.parse(nested(16)), `"${nested(99)}`].map(kindWith)).toEqual([
      'link',
      'damaged',
      'link',
    ]);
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
