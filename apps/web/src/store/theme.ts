import { create } from 'zustand';
import { recall, remember } from './remembered.ts';

export type Theme = 'light' | 'dark';
export type ThemeChoice = Theme | 'system';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export const useTheme = create<{ choice: ThemeChoice; theme: Theme }>(() => ({ choice: 'system', theme: 'light' }));

function apply(choice: ThemeChoice): void {
  const theme = choice === 'system' ? (systemIsDark.matches ? 'dark' : 'light') : choice;
  document.documentElement.dataset.theme = theme;
  useTheme.setState({ choice, theme });
}

export function chooseTheme(choice: ThemeChoice): void {
  remember('theme', choice);
  apply(choice);
}

export function followTheme(): void {
  const saved = recall('theme');
  apply(saved === 'light' || saved === 'dark' ? saved : 'system');
  systemIsDark.addEventListener('change', () => apply(useTheme.getState().choice));
}
