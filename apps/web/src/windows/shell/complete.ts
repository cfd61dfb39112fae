/** Text in which a full stop ends nothing: comments, characters, strings and quoted atoms, closed or not. */
const QUOTED =
  /%.*|\$(?:\\\^?)?[\s\S]|("{3,})[\s\S]*?(?:\n\s*\1|$(?![\s\S]))|"(?:[^"\\]|\\[\s\S])*"?|'(?:[^'\\]|\\[\s\S])*'?/g;

/** Whether Erlang's scanner would find a full stop at the end of the text. */
export const endsWithFullStop = (text: string): boolean =>
  /(?<!\.)\.\s*$/.test(text.replace(QUOTED, (quoted) => (quoted.startsWith('%') ? '' : '_')));
