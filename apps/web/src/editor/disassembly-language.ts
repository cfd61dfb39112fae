import type { languages } from 'monaco-editor/editor.js';
import { erlangTokens } from './erlang-language.ts';

/** Operands that are terms are coloured as Erlang's. */
export const disassemblyTokens: languages.IMonarchLanguage = {
  ...erlangTokens,
  keywords: [],
  tokenizer: {
    ...erlangTokens.tokenizer,
    root: [
      [/^ {4}(?:line|executable_line|debug_line) .*/, 'comment'],
      [/^ {4}\w+/, 'keyword'],
      [/L\d+\b/, 'macro'],
      [/(?:x|y|fr)\d+\b/, 'variable'],
      ...erlangTokens.tokenizer.root,
    ],
  },
};
