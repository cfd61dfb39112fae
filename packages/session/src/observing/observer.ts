import type { Term, Tuple } from '@beamscope/term';
import { MatchSpec, MatchSpecRefusal, type Table } from '@beamscope/vm/observing';
import type { ListPage, ObservedProcess, RowQuery, Rows, Subject, TermView } from '../api.ts';
import type { DumpSource } from '../dump/dump-source.ts';
import type { Session } from '../session.ts';
import { type Notation, previewOf, textOfPreview } from '../terms/preview.ts';
import { TermStore } from '../terms/term-store.ts';
import { NodeSource, plainRow } from './node-source.ts';
import type { Labelled, Portrait, Source } from './source.ts';

/** Far above the handles of any run, so that one number says whose it is. */
export const FIRST_HANDLE = 2 ** 48;
const KEY_ROOM = 30;

const TEXTS: { readonly [List in keyof Rows]: readonly (keyof Rows[List])[] } = {
  processes: ['pid', 'name', 'currentFunction', 'status'],
  tables: ['name', 'type', 'protection', 'owner', 'ownerName'],
  timers: ['receiver', 'receiverName', 'message'],
  ports: ['port', 'description', 'owner', 'ownerName'],
};

/** What the windows that observe a node or a dump have asked for. It outlives a restart, as a dump does. */
export class Observer {
  readonly terms = new TermStore(FIRST_HANDLE);
  dump: DumpSource | undefined;
  /** If there is no such node, the oldest is shown. */
  chosenNode = 1;
  private ofRun: NodeSource | undefined;
  private readonly orders = new Map<string, { rows: unknown; question: string; ordered: readonly unknown[] }>();
  /** Views are made again only when their terms have changed, so that their handles last. */
  private readonly made = new Map<string, { from: readonly unknown[]; views: TermView[] }>();

  constructor(private readonly session: Session) {}

  /** Absent while the node passes through states that nobody should see. */
  get node(): NodeSource | undefined {
    const { driver, preparation } = this.session.stage;
    if (this.ofRun && this.ofRun.driver !== driver) this.forgetRun();
    if (driver === undefined || preparation || driver.travel.isMoving) return undefined;
    const { id } = driver.run.cluster.find(this.chosenNode) ?? driver.run.cluster.first;
    if (this.ofRun?.nodeId !== id) this.ofRun = new NodeSource(driver, this.session, id);
    return this.ofRun;
  }

  sourceOf(subject: Subject): Source | undefined {
    return subject === 'dump' ? this.dump : this.node;
  }

  page<List extends keyof Rows>(source: Source, list: List, query: RowQuery<Rows[List]>): ListPage<Rows[List]> {
    const { from, count, filter, order } = query;
    const question = JSON.stringify([filter, order]);
    const arrange = () => {
      const rows = source.rows(list);
      const last = this.orders.get(list);
      if (last?.rows === rows && last.question === question) return last.ordered as readonly Rows[List][];
      const ordered = arranged(rows, TEXTS[list], query);
      this.orders.set(list, { rows, question, ordered });
      return ordered;
    };
    const isCostly = source instanceof NodeSource && list === 'processes';
    const ordered = isCostly ? source.pacer.get('order', question, arrange) : arrange();
    const rows = ordered.slice(from, from + count);
    return {
      rows: list === 'processes' ? (rows as Rows['processes'][]).map(plainRow) : rows,
      total: ordered.length,
    } as ListPage<Rows[List]>;
  }

  processView(
    { frames, frameCount, dictionary, messages, notation, ...plain }: Portrait,
    first: number,
  ): ObservedProcess {
    const keyText = (key: Term) => textOfPreview(previewOf(key, notation, KEY_ROOM));
    const rows = frames.map((frame, at) => ({ ...frame, values: this.views(`frame ${at}`, notation, frame.values) }));
    return {
      ...plain,
      stack: { rows, total: frameCount },
      dictionary: this.views(
        'dictionary',
        notation,
        dictionary.map(([key, value]) => [keyText(key), value]),
      ),
      messages: this.views(
        'messages',
        notation,
        messages.map((message, at) => [String(first + at + 1), message]),
      ),
    };
  }

  views(owner: string, notation: Notation, terms: readonly Labelled[]): TermView[] {
    const from = [notation.strings, notation.language, ...terms.flat()];
    const last = this.made.get(owner);
    if (last?.from.length === from.length && last.from.every((part, at) => part === from[at])) return last.views;
    this.terms.release(owner);
    const views = terms.map(([label, term]) => this.terms.view(owner, notation, label, term));
    this.made.set(owner, { from, views });
    return views;
  }

  /** Lets go of a dump's terms, or a run's. */
  forgetViews(): void {
    for (const owner of this.made.keys()) this.terms.release(owner);
    this.made.clear();
    this.orders.clear();
  }

  private forgetRun(): void {
    this.ofRun = undefined;
    this.forgetViews();
  }
}

function arranged<Row>(
  rows: readonly Row[],
  texts: readonly (keyof Row)[],
  { filter, order }: RowQuery<Row>,
): readonly Row[] {
  const wanted = filter.trim().toLowerCase();
  const kept =
    wanted === '' ? rows : rows.filter((row) => texts.some((key) => String(row[key]).toLowerCase().includes(wanted)));
  if (order === undefined) return kept;
  const sign = order.isDescending ? -1 : 1;
  return kept
    .map((row) => ({ row, key: sortKeyOf(row[order.column]) }))
    .sort((left, right) => (left.key < right.key ? -sign : left.key > right.key ? sign : 0))
    .map(({ row }) => row);
}

/** Pids and ports go by their numbers. */
function sortKeyOf(value: unknown): number | string {
  if (typeof value === 'number') return value;
  const [, number, serial = 0] = /<0\.(\d+)(?:\.(\d+))?>$/.exec(String(value)) ?? [];
  return number === undefined ? String(value) : `<${String(serial).padStart(10)}${number.padStart(10)}`;
}

/** In the table's own order. A text says why the specification cannot be used. */
export function objectsOf(table: Table, specification: Term | undefined): readonly Tuple[] | string {
  const { owner } = table;
  const filter = specification === undefined ? undefined : MatchSpec.compile(owner.node, specification, 'table');
  if (filter instanceof MatchSpecRefusal) return 'a table cannot be matched with this';
  const context = { process: owner };
  const objects: Tuple[] = [];
  const consider = (object: Tuple) => {
    if (filter === undefined || filter.run(object, context) !== undefined) objects.push(object);
  };
  table.store.visitAfter(undefined, (row) => {
    if (table.isBag) table.objectsOf(row).forEach(consider);
    else consider(row as Tuple);
    return true;
  });
  return objects;
}
