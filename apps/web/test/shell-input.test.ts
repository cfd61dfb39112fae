import { expect, test } from 'vitest';
import { endsWithFullStop } from '../src/windows/shell/complete.ts';

test.each(['1 + 1.', 'f(\n1).\n', 'ok. % done', '$..', '$".', '$\\%.', '"50%".', "'a\\'.'.", '"""\n a".\n """.'])(
  '%j is complete',
  (text) => expect(endsWithFullStop(text)).toBe(true),
);

test.each(['', 'f(1)', 'f(1) % done.', '"one.', '"a\\".', "'a.", '$.', 'X = 1.5', '"""\n a".'])('%j is not', (text) =>
  expect(endsWithFullStop(text)).toBe(false),
);
