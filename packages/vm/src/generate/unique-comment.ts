let count = 0;

/** Engines share what they learn among functions with equal source, unless something tells them apart. */
export const uniqueComment = (): string => `// ${count++}`;
