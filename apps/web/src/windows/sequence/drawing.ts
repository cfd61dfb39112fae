// The chart as plain shapes, which the window and an exported file both draw.
import type { Lane, SequenceRow } from '@beamscope/session';
import { shortName } from '../../actions/cluster.ts';

export const ROW_HEIGHT = 24;
export const LANE_WIDTH = 176;
export const HEAD_HEIGHT = 40;
const CHARACTER_WIDTH = 6.7;

export interface Shape {
  readonly tag: 'path' | 'text' | 'rect';
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly text?: string;
}

/** They are names of the page's colours, which an export looks up. */
const COLOURS: Record<SequenceRow['kind'], string> = {
  message: 'var(--text-muted)',
  call: 'var(--accent)',
  reply: 'var(--accent)',
  cast: 'var(--accent)',
  spawn: 'var(--running)',
  link: 'var(--text-faint)',
  signal: 'var(--danger)',
  exit: 'var(--text-faint)',
  crash: 'var(--danger)',
};

const DASHES: Partial<Record<SequenceRow['kind'], string>> = { reply: '5 3', spawn: '2 3', link: '1 3' };

const laneX = (lane: number): number => (lane + 0.5) * LANE_WIDTH;
const rowY = (row: number): number => (row + 1) * ROW_HEIGHT - 5;

export const widthFor = (laneCount: number): number => (laneCount + 1) * LANE_WIDTH;

export function cut(text: string, width: number): string {
  const room = Math.floor(width / CHARACTER_WIDTH);
  const characters = [...text];
  return characters.length > room ? `${characters.slice(0, room - 1).join('')}…` : text;
}

const stroke = (d: string, colour: string, dashes = 'none'): Shape => ({
  tag: 'path',
  attributes: { d, stroke: colour, strokeDasharray: dashes, fill: 'none' },
});

const words = (text: string, x: number, y: number, fill: string, textAnchor = 'start'): Shape => ({
  tag: 'text',
  attributes: { x, y, fill, textAnchor },
  text,
});

export function headShapes({ pid, name, node }: Lane, lane: number): Shape[] {
  return [
    words(cut(name, LANE_WIDTH - 12), laneX(lane), 17, 'var(--text)', 'middle'),
    words(
      node ? cut(`${pid} ${shortName(node)}`, LANE_WIDTH - 12) : pid,
      laneX(lane),
      32,
      'var(--text-muted)',
      'middle',
    ),
  ];
}

/** Only the part between two rows, since a browser is slow to dash or clip a line of a million pixels. */
export function lifelineShapes({ first, last }: Lane, lane: number, from: number, to: number): Shape[] {
  const top = Math.max(first === undefined ? 0 : rowY(first), from * ROW_HEIGHT);
  const bottom = Math.min(last === undefined ? Number.POSITIVE_INFINITY : rowY(last), to * ROW_HEIGHT);
  return bottom > top ? [stroke(`M${laneX(lane)} ${top}V${bottom}`, 'var(--border-strong)')] : [];
}

/** The time from a call to its reply, on the lifeline of the server. */
export function busyShapes({ kind, from, to, partner }: SequenceRow, row: number, firstDrawn: number): Shape[] {
  const lane = kind === 'call' ? to : kind === 'reply' && (partner ?? row) < firstDrawn ? from : undefined;
  if (lane === undefined || partner === undefined) return [];
  const attributes = {
    x: laneX(lane) - 3,
    y: rowY(Math.min(row, partner)),
    width: 6,
    height: Math.abs(partner - row) * ROW_HEIGHT,
  };
  return [{ tag: 'rect', attributes: { ...attributes, rx: 2, fill: 'var(--accent)', opacity: 0.35 } }];
}

export function rowShapes({ kind, from, to, label }: SequenceRow, row: number): Shape[] {
  const [colour, x, y] = [COLOURS[kind], laneX(to), rowY(row)];
  const ink = kind === 'message' ? 'var(--text)' : colour;
  if (kind === 'exit' || kind === 'crash')
    return [
      stroke(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`, colour),
      words(cut(label, 1.4 * LANE_WIDTH), x + 10, y + 4, ink),
    ];
  const head = (direction: number) =>
    kind === 'link'
      ? []
      : [stroke(`M${x - 6 * direction} ${y - 3.5}L${x} ${y}L${x - 6 * direction} ${y + 3.5}`, colour)];
  if (from === undefined || from === to) {
    const shaft = from === undefined ? `M${x + 22} ${y}H${x}` : `M${x} ${y - 10}h14a5 5 0 0 1 0 10H${x}`;
    return [stroke(shaft, colour, DASHES[kind]), ...head(-1), words(cut(label, 1.3 * LANE_WIDTH), x + 26, y, ink)];
  }
  const start = laneX(from);
  const direction = Math.sign(x - start);
  // A label may run on past its arrow to the right, where its row is empty.
  const text = cut(label, Math.abs(x - start) + 0.9 * LANE_WIDTH);
  const fits = text.length * CHARACTER_WIDTH < Math.abs(x - start) - 16;
  const caption =
    direction < 0 && fits ? words(text, start - 8, y - 5, ink, 'end') : words(text, Math.min(start, x) + 8, y - 5, ink);
  return [stroke(`M${start} ${y}H${x}`, colour, DASHES[kind]), ...head(direction), caption];
}
