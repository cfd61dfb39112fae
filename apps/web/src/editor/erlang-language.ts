import type { languages } from 'monaco-editor/editor.js';

const KEYWORDS =
  `after and andalso band begin bnot bor bsl bsr bxor case catch div else end fun if maybe not of or orelse
  receive rem try when xor`.split(/\s+/);

/** Monaco's `IndentAction`, which cannot be imported without all of Monaco. */
const [KEEP_INDENT, INDENT] = [0, 1];

export const VARIABLE = /[A-Z_À-ÖØ-Þ][\w@À-ÖØ-öø-ÿ]*/;

export const erlangConfiguration: languages.LanguageConfiguration = {
  comments: { lineComment: '%' },
  brackets: [
    ['(', ')'],
    ['[', ']'],
    ['{', '}'],
  ],
  colorizedBracketPairs: [],
  autoClosingPairs: ['()', '[]', '{}', '""'].map(([open, close]) => ({ open, close, notIn: ['string', 'comment'] })),
  onEnterRules: [
    { beforeText: /(?:->|\b(?:of|begin|receive|try|if|maybe|catch|after))\s*$/, action: { indentAction: INDENT } },
    { beforeText: /^[^%]*\.\s*$/, action: { indentAction: KEEP_INDENT, removeText: 1000 } },
  ],
  wordPattern: /[\w@À-ÖØ-öø-ÿ]+/,
};

export const erlangTokens: languages.IMonarchLanguage = {
  keywords: KEYWORDS,
  name: /[a-zß-öø-ÿ][\w@À-ÖØ-öø-ÿ]*/,
  escape: /\\(?:[0-7]{1,3}|x\{[\da-fA-F]+\}|x[\da-fA-F]{2}|\^.|.)/,
  tokenizer: {
    root: [
      [/%.*/, 'comment'],
      [/^-\s*@name/, 'keyword'],
      [/\?\??[\w@]+/, 'macro'],
      [/#@name/, 'record'],
      [/\$(?:@escape|.)/, 'string'],
      [/(?:~[a-zA-Z]?)?"""/, 'string', '@tripleQuoted'],
      [/(?:~[a-zA-Z]?)?"/, 'string', '@string'],
      [/'(?:[^'\\]|\\.)*'/, 'atom'],
      [/@name(?=\(|:[a-z]|\/\d)/, { cases: { '@keywords': 'keyword', '@default': 'function' } }],
      [/@name/, { cases: { '@keywords': 'keyword', '@default': 'atom' } }],
      [VARIABLE, 'variable'],
      [/\d[\d_]*#\w+|\d[\d_]*(?:\.\d[\d_]*(?:[eE][-+]?\d+)?)?/, 'number'],
      [/[-+*/=<>!|:,;.#?]+?/, 'delimiter'],
    ],
    string: [
      [/[^\\"]+|@escape/, 'string'],
      [/"/, 'string', '@pop'],
    ],
    tripleQuoted: [
      [/^\s*"""/, 'string', '@pop'],
      [/.+/, 'string'],
    ],
  },
};
