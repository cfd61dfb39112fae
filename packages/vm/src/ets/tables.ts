import { Atom, atom, exactEqual, Reference, type Term } from '@beamscope/term';
import { chargeForBytes } from '../memory/allocation.ts';
import { BYTES } from '../memory/sizes.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { Cell, NumberedTable, VersionedMap } from '../state/containers.ts';
import { HashStore } from './hash-store.ts';
import { Table, type TableOptions } from './table.ts';

/** Why a term gives no table: it cannot stand for one, or that table does not exist. */
export type NoTable = 'type' | 'id';

/** The ETS tables of a node. */
export class Tables {
  private readonly made: Cell<number>;
  private readonly byNumber: NumberedTable<Table>;
  private readonly byName: VersionedMap<Atom, Table>;
  private readonly byOwner: VersionedMap<Process, VersionedMap<number, Table>>;
  private readonly fixed: VersionedMap<number, Table>;

  constructor(private readonly node: Node) {
    this.made = new Cell(node.history, 0);
    this.byNumber = new NumberedTable(node.history);
    this.byName = new VersionedMap(node.history);
    this.byOwner = new VersionedMap(node.history);
    this.fixed = new VersionedMap(node.history);
  }

  get count(): number {
    return this.byNumber.size;
  }

  /** Oldest first. */
  all(): Table[] {
    return this.byNumber.values();
  }

  named(name: Atom): Table | undefined {
    return this.byName.get(name);
  }

  find(identifier: Term): Table | NoTable {
    if (identifier instanceof Atom) return this.byName.get(identifier) ?? 'id';
    if (!(identifier instanceof Reference)) return 'type';
    const { resource } = identifier;
    if (resource instanceof Table && resource.id.origin === this.node.origin) return resource.deleted ? 'id' : resource;
    // A reference that has been through the external format has lost its resource.
    return this.all().find((table) => exactEqual(table.id, identifier)) ?? 'type';
  }

  create(name: Atom, owner: Process, options: TableOptions): Table {
    chargeForBytes(BYTES.table);
    const table = new Table(this.made.value++, name, owner, options);
    this.byNumber.set(table.number, table);
    if (options.named) this.byName.set(name, table);
    this.addToOwner(table);
    return table;
  }

  delete(table: Table): void {
    this.byNumber.delete(table.number);
    if (table.options.named) this.byName.delete(table.name);
    this.byOwner.get(table.owner)?.delete(table.number);
    this.fixed.delete(table.number);
    table.willChange();
    table.deleted = true;
    table.fixation = undefined;
    table.clear();
  }

  rename(table: Table, name: Atom): void {
    if (table.options.named) {
      this.byName.delete(table.name);
      this.byName.set(name, table);
    }
    table.willChange();
    table.name = name;
  }

  transfer(table: Table, to: Process, data: Term): void {
    const from = table.owner;
    this.byOwner.get(from)?.delete(table.number);
    table.willChange();
    table.owner = to;
    this.addToOwner(table);
    this.node.send(to.pid, [atom('ETS-TRANSFER'), table.identifier, from.pid, data]);
  }

  /** Changes how many times a process has fixed a table, down to zero at the least. */
  changeFixation(table: Table, process: Process, change: number): void {
    const counts = new Map(table.fixation?.counts);
    const count = (counts.get(process) ?? 0) + change;
    if (count > 0) counts.set(process, count);
    else if (!counts.delete(process)) return;
    table.willChange();
    if (counts.size === 0) {
      table.fixation = undefined;
      this.fixed.delete(table.number);
    } else {
      const { since, deletedKeys } = table.fixation ?? {
        since: this.node.host.clock.now(),
        deletedKeys: new HashStore(this.node.history, (key) => key),
      };
      table.fixation = { since, deletedKeys, counts };
      this.fixed.set(table.number, table);
    }
  }

  /** Releases what a process has fixed, and deletes its tables or hands them to their heirs. */
  ownerExited(process: Process): void {
    if (this.fixed.size > 0) for (const table of this.fixed.values()) this.changeFixation(table, process, -Infinity);
    const owned = this.byOwner.get(process);
    if (owned === undefined) return;
    for (const table of owned.values()) {
      const heir = table.heir && this.node.processes.find(table.heir.pid);
      if (table.heir && heir && heir !== process) this.transfer(table, heir, table.heir.data);
      else this.delete(table);
    }
    this.byOwner.delete(process);
  }

  private addToOwner(table: Table): void {
    const owned = this.byOwner.get(table.owner) ?? new VersionedMap<number, Table>(this.node.history);
    owned.set(table.number, table);
    this.byOwner.set(table.owner, owned);
  }
}
