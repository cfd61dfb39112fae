// Saved sessions in IndexedDB. docs/formats.md has the layout, which every later version must read.
import type { SavedWork } from '@beamscope/session';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';

export interface SavedSession {
  readonly id: string;
  /** The user's own. */
  readonly name: string | undefined;
  /** Its modules, or what was last typed. */
  readonly summary: string;
  readonly savedAt: number;
  /** New at each write. A tab that finds another than its own has been overtaken. */
  readonly stamp: string;
}

interface Schema extends DBSchema {
  sessions: { key: string; value: SavedSession };
  headers: { key: string; value: Pick<SavedWork, 'version' | 'header'> };
  files: { key: string; value: SavedWork['files'] };
}

const STORES = ['sessions', 'headers', 'files'] as const;

let opening: Promise<IDBPDatabase<Schema>> | undefined;

function database(): Promise<IDBPDatabase<Schema>> {
  const forget = () => {
    opening = undefined;
  };
  opening ??= openDB<Schema>('beamscope', 1, {
    upgrade: (created) => void STORES.map((store) => created.createObjectStore(store)),
    // A later version in another tab must not have to wait for this one.
    blocking() {
      void opening?.then((open) => open.close());
      forget();
    },
    terminated: forget,
  });
  opening.catch(forget);
  return opening;
}

/** `crypto.randomUUID` is only there on secure origins. */
export const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** The latest first. */
export async function listSessions(): Promise<SavedSession[]> {
  return (await (await database()).getAll('sessions')).sort((left, right) => right.savedAt - left.savedAt);
}

export async function readSession(id: string): Promise<{ stamp: string; work: SavedWork } | undefined> {
  const transaction = (await database()).transaction(STORES);
  const [listed, header, files] = await Promise.all([
    transaction.objectStore('sessions').get(id),
    transaction.objectStore('headers').get(id),
    transaction.objectStore('files').get(id),
  ]);
  return listed && header && files && { stamp: listed.stamp, work: { ...header, files } };
}

export interface Write extends Pick<SavedWork, 'version' | 'header'> {
  readonly id: string;
  /** The stamp that the session must still have, or none for a new one. */
  readonly after: string | undefined;
  readonly summary: string;
  readonly files: SavedWork['files'] | undefined;
}

/** All or nothing. Gives the new stamp, or nothing if another tab has written or deleted the session meanwhile. */
export async function writeSession({ id, after, summary, version, header, files }: Write): Promise<string | undefined> {
  const transaction = (await database()).transaction(STORES, 'readwrite');
  const write = async () => {
    const before = await transaction.objectStore('sessions').get(id);
    if (before?.stamp !== after) return undefined;
    const stamp = newId();
    try {
      if (files) await transaction.objectStore('files').put(files, id);
      await transaction.objectStore('headers').put({ version, header }, id);
      await transaction
        .objectStore('sessions')
        .put({ id, name: before?.name, summary, savedAt: Date.now(), stamp }, id);
    } catch (error) {
      if (transaction.error === null) transaction.abort();
      throw error;
    }
    return stamp;
  };
  return (await Promise.all([write(), transaction.done]))[0];
}

export async function renameSession(id: string, name: string): Promise<void> {
  const { store, done } = (await database()).transaction('sessions', 'readwrite');
  const listed = await store.get(id);
  await Promise.all([listed && store.put({ ...listed, name: name.trim() || undefined }, id), done]);
}

export async function deleteSession(id: string): Promise<void> {
  const transaction = (await database()).transaction(STORES, 'readwrite');
  await Promise.all([...STORES.map((store) => transaction.objectStore(store).delete(id)), transaction.done]);
}
