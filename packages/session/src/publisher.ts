import type { OutputPiece, SessionState, SessionUpdate } from './api.ts';
import type { SessionHost } from './host.ts';

const INTERVAL_MILLISECONDS = 30;
/** With very many processes an update takes long, and the node must still get most of the time. */
const INTERVAL_PER_COST = 10;

interface Source {
  state(): SessionState;
  outputAfter(id: number): readonly OutputPiece[];
  /** Changes whenever output that has been sent no longer holds. */
  transcript(): string;
}

/** Tells a listener which parts of the state have changed. */
export class Publisher {
  private listener: ((update: SessionUpdate) => void) | undefined;
  private readonly sent = new Map<string, string>();
  private lastOutputId = 0;
  private transcript = '';
  private isRequested = false;
  private lastCost = 0;

  constructor(
    private readonly host: SessionHost,
    private readonly source: Source,
  ) {}

  subscribe(listener: (update: SessionUpdate) => void): void {
    this.listener = listener;
    this.sent.clear();
    this.transcript = '';
    this.publish();
  }

  /** However often it is called, updates keep their distance. */
  request(): void {
    if (this.isRequested) return;
    this.isRequested = true;
    void this.host.sleep(Math.max(INTERVAL_MILLISECONDS, INTERVAL_PER_COST * this.lastCost)).then(() => {
      this.isRequested = false;
      this.publish();
    });
  }

  publish(): void {
    const start = this.host.now();
    const changed: Partial<SessionState> = Object.fromEntries(
      Object.entries(this.source.state()).filter(([key, value]) => {
        const before = this.sent.get(key);
        return this.sent.set(key, JSON.stringify(value)).get(key) !== before;
      }),
    );
    const replacesOutput = this.transcript !== this.source.transcript();
    this.transcript = this.source.transcript();
    if (replacesOutput) this.lastOutputId = 0;
    const output = this.source.outputAfter(this.lastOutputId);
    this.lastOutputId = output.at(-1)?.id ?? this.lastOutputId;
    this.lastCost = this.host.now() - start;
    this.listener?.({ changed, output, replacesOutput });
  }
}
