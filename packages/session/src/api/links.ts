import type { Outcome, PidText, Problem } from './common.ts';

/** What the user is looking at. */
export interface Focus {
  readonly module?: string;
  readonly process?: PidText;
  /** All that have a window. */
  readonly modules?: readonly string[];
  readonly shell?: number;
}

export interface OpenedLink {
  /** `repeated`: the run came out otherwise, so its commands were given again. `partial`: not all of them could be. */
  readonly replay: 'exact' | 'repeated' | 'partial';
  /** Says how, unless the replay was exact. */
  readonly problem: Problem | undefined;
  readonly focus: Focus;
  readonly note: string | undefined;
}

export interface LinkPart {
  readonly name: string;
  readonly characters: number;
}

export interface SharedLink {
  /** Without its `#`. A session file holds the same text. */
  readonly fragment: string;
  readonly parts: readonly LinkPart[];
  /** The real nodes whose traffic it holds. */
  readonly realNodes: readonly string[];
}

/** The body of a link in pieces, so that files which have not changed need not be stored again. */
export interface SavedWork {
  readonly version: number;
  readonly header: Uint8Array;
  readonly files: readonly Uint8Array[];
}

export interface WorkToSave extends Omit<SavedWork, 'files'> {
  /** Absent if they are those of the last time. */
  readonly files: SavedWork['files'] | undefined;
  /** Whether the user has neither opened nor typed anything. */
  readonly isEmpty: boolean;
}

export interface LinkApi {
  share(focus: Focus, note?: string): Promise<Outcome<SharedLink>>;
  /** These take a fragment, a whole address, or the text of a session file. */
  checkLink(text: string): Problem | undefined;
  /** Replaces the session, unless the link is refused. */
  openLink(text: string): Promise<Outcome<OpenedLink>>;
  /** Gives nothing while the session is as at the last call, unless asked `afresh`, or is in no state to be saved. */
  workToSave(focus: Focus, afresh: boolean): WorkToSave | undefined;
  openSavedWork(work: SavedWork): Promise<Outcome<OpenedLink>>;
}
