import type { SequencePage } from '@beamscope/session';
import {
  busyShapes,
  HEAD_HEIGHT,
  headShapes,
  lifelineShapes,
  ROW_HEIGHT,
  rowShapes,
  type Shape,
  widthFor,
} from './drawing.ts';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no way at all to write most control characters, or half of a surrogate pair. */
const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => ENTITIES[character]).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');

/** The whole chart, in the colours that the page has now. */
export function chartAsSvg({ rows, lanes }: SequencePage): string {
  const style = getComputedStyle(document.documentElement);
  const colours = new Map<string, string>();
  const colourOf = (_whole: string, name: string) =>
    colours.get(name) ?? (colours.set(name, style.getPropertyValue(name).trim()).get(name) as string);
  const element = ({ tag, attributes, text = '' }: Shape) => {
    const written = Object.entries(attributes).map(
      ([name, value]) =>
        `${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}="${escaped(String(value).replace(/^var\((.*)\)$/, colourOf))}"`,
    );
    return `<${tag} ${written.join(' ')}>${escaped(text)}</${tag}>`;
  };
  const [width, height] = [widthFor(lanes.length), HEAD_HEIGHT + (rows.length + 1) * ROW_HEIGHT];
  const body = [
    ...lanes.flatMap((lane, at) => lifelineShapes(lane, at, 0, rows.length + 1)),
    ...rows.flatMap((row, at) => [...busyShapes(row, at, 0), ...rowShapes(row, at)]),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="monospace" font-size="11">`,
    element({ tag: 'rect', attributes: { width, height, fill: 'var(--surface)' } }),
    lanes.flatMap(headShapes).map(element).join('\n'),
    `<g transform="translate(0 ${HEAD_HEIGHT})">`,
    body.map(element).join('\n'),
    '</g></svg>\n',
  ].join('\n');
}
