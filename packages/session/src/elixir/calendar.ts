// Dates and times as sigils. By their fields, a preview would have no room left for the date.
import { atom, Bitstring, bytesOf, decodeUtf8, isTuple, type Term, type TermMap } from '@beamscope/term';
import { structNameOf } from './syntax.ts';

const digits = (term: Term | undefined, width: number): string | undefined =>
  typeof term === 'number' && term >= 0 && term < 10 ** width ? String(term).padStart(width, '0') : undefined;

const joined = (separator: string, ...parts: (string | undefined)[]): string | undefined =>
  parts.includes(undefined) ? undefined : parts.join(separator);

function fractionOf(microsecond: Term | undefined): string | undefined {
  if (microsecond === undefined || !isTuple(microsecond)) return undefined;
  const [value, precision] = microsecond;
  if (typeof precision !== 'number') return undefined;
  return precision === 0 ? '' : joined('', '.', digits(value, 6)?.slice(0, precision));
}

/** There is none for another calendar or time zone, or if a field is not what it should be. */
export function calendarSigil(map: TermMap): string | undefined {
  const field = (name: string) => map.get(atom(name));
  if (field('calendar') !== atom('Elixir.Calendar.ISO')) return undefined;
  const twoDigits = (...names: string[]) => names.map((name) => digits(field(name), 2));
  const date = joined('-', digits(field('year'), 4), ...twoDigits('month', 'day'));
  const time = joined('', joined(':', ...twoDigits('hour', 'minute', 'second')), fractionOf(field('microsecond')));
  const zone = field('time_zone');
  switch (structNameOf(map)?.name) {
    case 'Elixir.Date':
      return joined('', '~D[', date, ']');
    case 'Elixir.Time':
      return joined('', '~T[', time, ']');
    case 'Elixir.NaiveDateTime':
      return joined('', '~N[', date, ' ', time, ']');
    case 'Elixir.DateTime':
      return zone instanceof Bitstring && zone.bitSize === 56 && decodeUtf8(bytesOf(zone)) === 'Etc/UTC'
        ? joined('', '~U[', date, ' ', time, 'Z]')
        : undefined;
    default:
      return undefined;
  }
}
