// https://www.erlang.org/doc/apps/erts/erts_alloc.html

/** The allocators that are built on `alloc_util`, in ERTS's order, by their letters in the `+M` flags. */
const LETTERS = {
  T: 'temp_alloc',
  S: 'sl_alloc',
  D: 'std_alloc',
  L: 'll_alloc',
  H: 'eheap_alloc',
  E: 'ets_alloc',
  F: 'fix_alloc',
  I: 'literal_alloc',
  B: 'binary_alloc',
  R: 'driver_alloc',
} as const;

export type Allocator = (typeof LETTERS)[keyof typeof LETTERS];
export const ALLOCATORS = Object.values(LETTERS);
export const isAllocator = (name: string): name is Allocator => (ALLOCATORS as string[]).includes(name);

const STRATEGIES = 'bf aobf aoff aoffcbf aoffcaobf ageffcaoff ageffcbf ageffcaobf gf af'.split(' ');
const KIB = 1024;
export const UNLIMITED = Number.POSITIVE_INFINITY;

/** In the order of `system_info(allocator)`. With one scheduler's instance, `t` stays off. */
const DEFAULTS = {
  e: true,
  t: false,
  atags: false,
  ramv: false,
  sbct: 512 * KIB,
  asbcst: 4048 * KIB,
  rsbcst: 20,
  rsbcmt: 80,
  rmbcmt: 50,
  mmbcs: 128 * KIB,
  mmmbc: UNLIMITED,
  mmsbc: 256,
  lmbcs: 10240 * KIB,
  smbcs: 1024 * KIB,
  mbcgs: 10,
  acful: 0,
  acul: 0,
  acnl: 0,
  acfml: 0,
  cp: 'undefined',
  as: 'aoffcbf',
};

export type AllocatorOptions = typeof DEFAULTS;
export type AllocatorSettings = Readonly<Record<Allocator, Readonly<AllocatorOptions>>>;

const LONG_LIVED = { sbct: UNLIMITED, asbcst: 0, rsbcst: 0, rsbcmt: 0, rmbcmt: 0, mmsbc: 0 };
const OWN_DEFAULTS: Partial<Record<Allocator, Partial<AllocatorOptions>>> = {
  temp_alloc: { rsbcst: 90, rmbcmt: 100, as: 'gf' },
  sl_alloc: { rsbcst: 80 },
  ll_alloc: { ...LONG_LIVED, mmbcs: 2048 * KIB },
  eheap_alloc: { rsbcst: 50, mmbcs: 512 * KIB },
  literal_alloc: { ...LONG_LIVED, mmbcs: 1024 * KIB, as: 'aobf' },
  binary_alloc: { atags: true },
  driver_alloc: { atags: true },
};

const IN_KIB = ['sbct', 'asbcst', 'mmbcs', 'lmbcs', 'smbcs'];
/** They are checked no further, and have no part in the model. */
const PASSED_OVER = /^\+M([MY][a-z]+|i[mst]|lpm|dai|u(ycs|mmc|sac)|Iscs|[A-Zu](t|cp|mbsd|acul|acful))$/;

/** A `+M` flag that ERTS would refuse too. */
export class AllocatorFlagError extends Error {}

/** Takes the flags with their values, as in `['+MBsbct', '1024']`. */
export function parseAllocatorFlags(words: readonly string[]): AllocatorSettings {
  const settings = Object.fromEntries(ALLOCATORS.map((name) => [name, { ...DEFAULTS, ...OWN_DEFAULTS[name] }]));
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, flag, attached] = /^(\+M[A-Za-z]+)(\d*)$/.exec(word) ?? [];
    if (flag === undefined) throw new AllocatorFlagError(`${word} is not an allocator flag, such as +MBsbct`);
    const value = attached || rest.shift();
    if (value === undefined) throw new AllocatorFlagError(`${flag} needs a value`);
    if (PASSED_OVER.test(flag)) continue;
    if (flag === '+Mea') {
      const isEnabled = choice(flag, value, ['min', 'max', 'config', 'r9c', 'r10b', 'r11b']) !== 'min';
      for (const name of ALLOCATORS) settings[name].e = isEnabled || name === 'literal_alloc';
      continue;
    }
    const [letter, option] = [flag[2], flag.slice(3)];
    if (!(letter === 'u' || letter in LETTERS) || !Object.hasOwn(DEFAULTS, option))
      throw new AllocatorFlagError(`There is no allocator flag ${flag}`);
    for (const name of letter === 'u' ? ALLOCATORS : [LETTERS[letter as keyof typeof LETTERS]])
      Object.assign(settings[name], { [option]: optionValue(flag, option as keyof AllocatorOptions, value) });
  }
  for (const options of Object.values(settings)) {
    options.lmbcs = Math.max(options.lmbcs, options.smbcs);
    options.mbcgs = Math.max(options.mbcgs, 1);
  }
  return settings as AllocatorSettings;
}

function optionValue(flag: string, option: keyof AllocatorOptions, text: string): boolean | number | string {
  if (option === 'as') return choice(flag, text, STRATEGIES);
  if (typeof DEFAULTS[option] === 'boolean') return choice(flag, text, ['true', 'false']) === 'true';
  if (!/^\d+$/.test(text)) throw new AllocatorFlagError(`${flag} takes a whole number, not ${text}`);
  const number = Number(text) * (IN_KIB.includes(option) ? KIB : 1);
  if (Number.isSafeInteger(number * 2)) return number;
  if (option === 'sbct' || option === 'mmmbc') return UNLIMITED;
  throw new AllocatorFlagError(`${text} is too large for ${flag}`);
}

function choice(flag: string, text: string, allowed: readonly string[]): string {
  if (!allowed.includes(text)) throw new AllocatorFlagError(`${flag} takes one of ${allowed.join(', ')}, not ${text}`);
  return text;
}
