import type { Outcome, PidText, Problem } from './common.ts';

/** What the user is looking at. */
export interface Focus {
  readonly module?: string;
  readonly process?: PidText;
}

export interface OpenedLink {
  /** `repeated`: the run came out otherwise, so its commands were given again. `partial`: not all of them could be. */
  readonly replay: 'exact' | 'repeated' | 'partial';
  /** Says how, unless the replay was exact. */
  readonly problem: Problem | undefined;
  readonly focus: Focus;
}

export interface LinkApi {
  /** Gives the URL fragment, without its `#`. */
  share(focus: Focus): Promise<Outcome<string>>;
  checkLink(fragment: string): Problem | undefined;
  /** Replaces the session, unless the link is refused. */
  openLink(fragment: string): Promise<Outcome<OpenedLink>>;
}
