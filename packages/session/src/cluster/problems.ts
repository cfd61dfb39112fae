import type { Problem } from '../api.ts';

export const badName = (name: string): Problem => ({
  title: name === '' ? 'The node needs a name' : `A node cannot be called ${name}`,
  detail: 'Give only the part before the @: up to 64 letters, digits, underscores and hyphens, starting with a letter.',
});

export const nameInUse = (name: string): Problem => ({
  title: `There is a node called ${name} already`,
  detail: 'Choose another name.',
});

export const tooManyNodes = (most: number): Problem => ({
  title: 'No more nodes can be started',
  detail: `A session can have ${most} at a time. Kill one first.`,
});

export const badDelay = (most: number): Problem => ({
  title: 'That delay cannot be used',
  detail: `Give a whole number of milliseconds, from 0 to ${most.toLocaleString('en')}.`,
});
