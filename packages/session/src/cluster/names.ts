export const hostOf = (node: string): string => node.slice(node.indexOf('@') + 1);

/** Nodes with long names and nodes with short ones cannot connect. */
export const isLongName = (node: string): boolean => hostOf(node).includes('.');
