import type { Node } from '@beamscope/vm';
import type { Handles } from './handles.ts';
import type { Runner } from './runner.ts';
import type { Watchers } from './watchers.ts';

/** What the calls, mailboxes and NIFs of one node share. */
export interface Parts {
  readonly node: Node;
  readonly runner: Runner;
  readonly handles: Handles;
  readonly watchers: Watchers;
}
