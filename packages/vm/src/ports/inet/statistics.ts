import { Versioned } from '../../state/history.ts';
import { int32, int64, Refusal, type RequestReader } from './protocol.ts';

/** The packets that have gone one way through a socket. */
export class Traffic extends Versioned {
  count = 0;
  bytes = 0;
  largest = 0;
  average = 0;
  deviation = 0;

  note(size: number): void {
    this.willChange();
    this.count++;
    this.bytes += size;
    this.largest = Math.max(this.largest, size);
    this.average += (size - this.average) / this.count;
    this.deviation += (Math.abs(size - this.average) - this.deviation) / this.count;
  }
}

/** The answer to `inet:getstat`. The codes of the two totals come last, and those take 64 bits. */
export function reportStatistics(request: RequestReader, received: Traffic, sent: Traffic, pending: number): number[] {
  const figures = [
    received.count,
    received.largest,
    received.average,
    received.deviation,
    sent.count,
    sent.largest,
    sent.average,
    pending,
  ];
  const totals = [received.bytes, sent.bytes];
  return Array.from(request.bytes()).flatMap((code) => {
    if (code < 1 || code > figures.length + totals.length) throw new Refusal('einval');
    return [code, ...(code <= figures.length ? int32(figures[code - 1]) : int64(totals[code - 1 - figures.length]))];
  });
}
