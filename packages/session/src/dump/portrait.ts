import { decodeLatin1, isTuple, type Term } from '@beamscope/term';
import type { Named } from '../api.ts';
import { briefly } from '../observing/describe.ts';
import { plainRow } from '../observing/node-source.ts';
import { firstOf, type Labelled, MOST, type Portrait } from '../observing/source.ts';
import { Decoder } from './decoder.ts';
import { type DumpedProcess, type DumpIndex, MOST_TEXT } from './dump-index.ts';
import { forEachLine, Heap, LARGEST_SECTION, readSection } from './heap.ts';
import { DAMAGED, LEFT_OUT, MISSING } from './term-line.ts';
import { COLON, type Fields, fieldsOf, functionAt, LINE_FEED, readBytes, textOf } from './text.ts';

const FACTS = ['Spawned as', 'Current call', 'Last scheduled in for', 'Stack+heap', 'OldHeap', 'Heap unused'];
const IN_WORDS = /eap/;
const MOST_VALUES = 1024;
const INFORMATION = 'S'.charCodeAt(0);
const LINK = /\{(to|from),(\{[^{}]*\}|[^{},]*),([^{},]*)\}|(?:#Port)?<[\d.]+>/g;

export const namedIn = ({ processes }: DumpIndex, pid: string): Named => ({
  pid,
  name: processes.get(pid)?.name ?? '',
});

export async function processFields({ file }: DumpIndex, { start, end }: DumpedProcess): Promise<Fields> {
  return fieldsOf(textOf(await readBytes(file, start, Math.min(end, start + MOST_TEXT))));
}

/** A monitor is `to` or `from` something, and a link is neither. */
export const linksIn = (fields: Fields) =>
  [...(fields.get('Link list') ?? '').matchAll(LINK)].map(([link, direction, other, reference]) => ({
    direction,
    other: other ?? link,
    reference,
  }));

/** The sections of one process, read whole. Its terms are decoded as they are asked for. */
export class Remains {
  private constructor(
    private readonly index: DumpIndex,
    readonly process: DumpedProcess,
    readonly fields: Fields,
    private readonly sections: Readonly<Record<'messages' | 'dictionary' | 'stack', Uint8Array>>,
    private readonly heaps: readonly Heap[],
  ) {}

  static async of(index: DumpIndex, process: DumpedProcess, literals: Heap): Promise<Remains> {
    const { proc_messages, proc_dictionary, proc_stack, proc_heap } = process;
    const [messages, dictionary, stack, heap] = await Promise.all(
      [proc_messages, proc_dictionary, proc_stack, proc_heap].map((span) => readSection(index.file, span)),
    );
    const fields = await processFields(index, process);
    return new Remains(index, process, fields, { messages, dictionary, stack }, [new Heap(heap), literals]);
  }

  async portrait(from: number, count: number, strings: boolean): Promise<Portrait> {
    const { index, process, fields, sections } = this;
    const decoder = new Decoder(index, this.heaps);
    const messages = await decodeLines(decoder, sections.messages, from, count);
    const entries = await decodeLines(decoder, sections.dictionary, 0, MOST.entries);
    const stack = await this.stack(decoder, MOST.frames);
    const links = linksIn(fields);
    const related = (direction: string | undefined) =>
      firstOf(
        links.filter((link) => link.direction === direction),
        MOST.related,
        ({ other }) => namedIn(index, other),
      );
    const parent = fields.get('Spawned by') ?? '[]';
    const dictionary = entries.map(
      (entry) => (isTuple(entry) && entry.length === 2 ? [entry[0], entry[1]] : [entry, entry]) as [Term, Term],
    );
    return {
      row: plainRow(process),
      parent: parent === '[]' ? undefined : namedIn(index, parent),
      facts: FACTS.flatMap((name) =>
        fields.has(name) ? [[name, `${fields.get(name)}${IN_WORDS.test(name) ? ' words' : ''}`] as const] : [],
      ),
      hasState: false,
      links: related(undefined),
      monitors: related('to'),
      monitoredBy: related('from'),
      ...stack,
      dictionary,
      messages,
      notation: { strings, fieldsOf: () => undefined },
      lack: this.lackOf(decoder),
    };
  }

  /** Only the first `decodedFrames` get their values. */
  async stack(
    decoder = new Decoder(this.index, this.heaps),
    decodedFrames = 1,
  ): Promise<Pick<Portrait, 'frames' | 'frameCount'>> {
    const bytes = this.sections.stack;
    const frames = [{ call: this.process.currentFunction || 'unknown function', starts: [] as number[] }];
    let frameCount = 1;
    forEachLine(bytes, (start) => {
      const colon = start + bytes.subarray(start, start + 20).indexOf(COLON);
      if (bytes[colon + 1] !== INFORMATION) {
        if (frameCount <= decodedFrames && colon > start) frames[frameCount - 1].starts.push(start);
      } else if (bytes[colon + 2] === 'R'.charCodeAt(0) && ++frameCount <= MOST.frames) {
        frames.push({ call: functionAt(textOf(bytes.subarray(colon, bytes.indexOf(LINE_FEED, colon)))), starts: [] });
      }
    });
    // The bottom of a stack is marked as a frame would be.
    if (frameCount > MOST.frames || frames.at(-1)?.call.startsWith('<terminate')) frameCount--;
    const decoded: Portrait['frames'][number][] = [];
    for (const { call, starts } of frames.slice(
      0,
      this.process.proc_stack ? frameCount : Number(this.process.currentFunction !== ''),
    )) {
      const values: Labelled[] = [];
      for (const start of starts.slice(0, MOST_VALUES)) {
        const colon = bytes.indexOf(COLON, start);
        values.push([decodeLatin1(bytes, start, colon), await decoder.decode(bytes, colon + 1)]);
      }
      decoded.push({ call, place: undefined, values });
    }
    return { frames: decoded, frameCount };
  }

  private lackOf({ gaps }: Decoder): string | undefined {
    const { index, process } = this;
    const { proc_heap: heap, proc_stack: stack } = process;
    if (!index.isWhole && (heap === undefined || heap.end === index.file.size || index.last.id === process.pid))
      return `The dump ends ${stack || process.proc_messages ? 'within' : 'before'} the terms of this process.`;
    if (stack === undefined)
      return 'The dump has no terms of this process. ERTS leaves them out while it collects its garbage, or if it is sensitive.';
    if (heap && heap.end - heap.start > LARGEST_SECTION)
      return `Only the first ${LARGEST_SECTION / 2 ** 20} MB of its heap are read.`;
    if (gaps.has(DAMAGED)) return `${briefly(DAMAGED)} stands for a term that cannot be read.`;
    if (gaps.has(MISSING))
      return `${briefly(MISSING)} stands for a term that the dump ${index.isWhole ? 'lacks' : 'ends before'}.`;
    return gaps.has(LEFT_OUT) ? `${briefly(LEFT_OUT)} stands for the rest of a very large term.` : undefined;
  }
}

async function decodeLines(decoder: Decoder, bytes: Uint8Array, from: number, count: number): Promise<Term[]> {
  const starts: number[] = [];
  let line = 0;
  forEachLine(bytes, (start) => {
    if (line++ >= from && starts.length < count) starts.push(start);
  });
  const terms: Term[] = [];
  for (const start of starts) terms.push(await decoder.decode(bytes, start));
  return terms;
}
