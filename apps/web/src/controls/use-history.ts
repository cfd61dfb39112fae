import { useRef } from 'react';
import { recall, remember } from '../store/remembered.ts';

const HISTORY_LIMIT = 200;

function entriesOf(key: string): string[] {
  const saved = recall(key);
  return Array.isArray(saved) ? saved.filter((entry) => typeof entry === 'string') : [];
}

/** The earlier entries of an input, for the arrow keys. They are remembered under `key`. */
export function useHistory(key: string) {
  const state = useRef<{ entries: string[]; stepsBack: number; draft: string }>(undefined);
  state.current ??= { entries: entriesOf(key), stepsBack: 0, draft: '' };
  const history = state.current;
  return {
    add(text: string): void {
      history.stepsBack = 0;
      if (text.trim() === '' || text === history.entries.at(-1)) return;
      history.entries = [...history.entries, text].slice(-HISTORY_LIMIT);
      remember(key, history.entries);
    },
    /** Gives the text to show in place of `current`. Coming forward again ends at what was being typed. */
    move(direction: 'back' | 'forward', current: string): string {
      const stepsBack = history.stepsBack + (direction === 'back' ? 1 : -1);
      if (stepsBack < 0 || stepsBack > history.entries.length) return current;
      if (history.stepsBack === 0) history.draft = current;
      history.stepsBack = stepsBack;
      return stepsBack === 0 ? history.draft : history.entries[history.entries.length - stepsBack];
    },
  };
}
