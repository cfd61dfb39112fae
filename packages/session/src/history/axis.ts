// The timeline's scale. Its stations are evenly spaced, and between two of them it goes by probes if there are any.
import { compareMoments, type Moment } from '../run/journal.ts';

export function positionOf(moment: Moment, stations: readonly Moment[]): number {
  const at = stations.findLastIndex((station) => compareMoments(station, moment) <= 0);
  if (at < 0 || at === stations.length - 1) return Math.sign(at + 1);
  const [from, to] = [stations[at], stations[at + 1]];
  const unit = to.probes > from.probes ? 'probes' : 'slices';
  const part = (moment[unit] - from[unit]) / Math.max(to[unit] - from[unit], 1);
  return (at + part) / (stations.length - 1);
}

/** The probe at a position, or else the count of slices. */
export function placeAt(position: number, stations: readonly Moment[]): { probe: number } | { slices: number } {
  const scaled = Math.max(position, 0) * (stations.length - 1);
  const at = Math.min(Math.floor(scaled), stations.length - 2);
  const [from, to] = [stations[at], stations[at + 1]];
  const between = (unit: 'probes' | 'slices') => from[unit] + Math.round((scaled - at) * (to[unit] - from[unit]));
  return to.probes > from.probes
    ? { probe: Math.max(between('probes'), from.probes + 1) }
    : { slices: between('slices') };
}
