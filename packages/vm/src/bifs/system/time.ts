import { Atom, type Integer, isInteger, isTuple, type Term, TRUE } from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Node } from '../../node.ts';
import { monotonicTime, NANOSECONDS, systemTime, timeOffset, timestampOf, uniqueNow } from '../../time.ts';
import { anyTerm, aSmallInteger, bif, defineBifs, type Implementation, processBif } from '../define.ts';
import { oneOf } from '../options.ts';

const UNITS = new Map([
  ['second', 1],
  ['seconds', 1],
  ['millisecond', 1e3],
  ['milli_seconds', 1e3],
  ['microsecond', 1e6],
  ['micro_seconds', 1e6],
  ['nanosecond', NANOSECONDS],
  ['nano_seconds', NANOSECONDS],
  ['native', NANOSECONDS],
  ['perf_counter', NANOSECONDS],
]);

type Reading = (node: Node, unit: Integer) => Integer;

const inNativeUnit = (read: Reading): Implementation => processBif([], ({ node }) => read(node, NANOSECONDS));

const inGivenUnit = (read: Reading): Implementation =>
  processBif([anyTerm], ({ node }, unit) => {
    const parts = unit instanceof Atom ? UNITS.get(unit.name) : isInteger(unit) && unit > 0 ? unit : undefined;
    return parts === undefined ? badarg() : read(node, parts);
  });

const timestamp = processBif([], ({ node }) => timestampOf(Number(systemTime(node, 1e6))));

const DAY = 86_400;
/** The calendar repeats after this many years and days, which brings any year into the range of `Date`. */
const [CYCLE_YEARS, CYCLE_DAYS] = [400, 146_097];

function dateTimeOf(posixSeconds: number): [Term, Term] {
  const cycles = Math.floor(posixSeconds / (CYCLE_DAYS * DAY));
  const date = new Date((posixSeconds - cycles * CYCLE_DAYS * DAY) * 1000);
  return [
    [date.getUTCFullYear() + cycles * CYCLE_YEARS, date.getUTCMonth() + 1, date.getUTCDate()],
    [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()],
  ];
}

/** Gives `undefined` for a term that is no valid date and time. */
function posixSecondsOf(term: Term): number | undefined {
  if (
    !isTuple(term) ||
    term.length !== 2 ||
    !term.every((part) => isTuple(part) && part.length === 3 && part.every(aSmallInteger))
  )
    return undefined;
  const [year, month, day, hour, minute, second] = term.flat() as number[];
  const cycles = Math.floor((year - 2000) / CYCLE_YEARS);
  const seconds =
    Date.UTC(year - cycles * CYCLE_YEARS, month - 1, day, hour, minute, second) / 1000 + cycles * CYCLE_DAYS * DAY;
  return Number.isSafeInteger(seconds) && String(dateTimeOf(seconds)) === String(term) ? seconds : undefined;
}

const nowInSeconds = (node: Node): number => Number(systemTime(node, 1));
const localOf = ({ host }: Node, posixSeconds: number): [Term, Term] =>
  dateTimeOf(posixSeconds + host.clock.utcOffset(posixSeconds));

/** Where the clocks go back, a local time happens twice, and `isDst` says which is meant. */
function universalOf({ host: { clock } }: Node, local: number, isDst: Term): Term {
  const offsets = [clock.utcOffset(local - 182 * DAY), clock.utcOffset(local), clock.utcOffset(local + 182 * DAY)];
  const guessed = clock.utcOffset(local - clock.utcOffset(local));
  const [standard, highest] = [Math.min(...offsets), Math.max(...offsets)];
  // In a zone without summer time, the C library takes that to be an hour ahead.
  const summer = highest > standard ? highest : standard + 3600;
  return dateTimeOf(local - (oneOf(isDst, ['undefined']) ? guessed : isDst === TRUE ? summer : standard));
}

export const timeBifs = [
  ...defineBifs('erlang', {
    'monotonic_time/0': inNativeUnit(monotonicTime),
    'monotonic_time/1': inGivenUnit(monotonicTime),
    'system_time/0': inNativeUnit(systemTime),
    'system_time/1': inGivenUnit(systemTime),
    'time_offset/0': inNativeUnit(timeOffset),
    'time_offset/1': inGivenUnit(timeOffset),
    'timestamp/0': timestamp,
    'now/0': processBif([], ({ node }) => timestampOf(uniqueNow(node))),

    'universaltime/0': processBif([], ({ node }) => dateTimeOf(nowInSeconds(node))),
    'localtime/0': processBif([], ({ node }) => localOf(node, nowInSeconds(node))),
    'date/0': processBif([], ({ node }) => localOf(node, nowInSeconds(node))[0]),
    'time/0': processBif([], ({ node }) => localOf(node, nowInSeconds(node))[1]),
    'posixtime_to_universaltime/1': bif([aSmallInteger], dateTimeOf),
    'universaltime_to_posixtime/1': bif([anyTerm], (dateTime) => posixSecondsOf(dateTime) ?? badarg()),
    'universaltime_to_localtime/1': processBif([anyTerm], ({ node }, dateTime) => {
      const seconds = posixSecondsOf(dateTime);
      return seconds === undefined ? badarg() : localOf(node, seconds);
    }),
    'localtime_to_universaltime/2': processBif([anyTerm, anyTerm], ({ node }, dateTime, isDst) => {
      const local = posixSecondsOf(dateTime);
      return local === undefined || !oneOf(isDst, ['true', 'false', 'undefined'])
        ? badarg()
        : universalOf(node, local, isDst);
    }),
  }),
  ...defineBifs('os', {
    'system_time/0': inNativeUnit(systemTime),
    'system_time/1': inGivenUnit(systemTime),
    'perf_counter/0': inNativeUnit(monotonicTime),
    'timestamp/0': timestamp,
  }),
  ...defineBifs('erts_internal', {
    'time_unit/0': bif([], () => NANOSECONDS),
    'perf_counter_unit/0': bif([], () => NANOSECONDS),
  }),
];
