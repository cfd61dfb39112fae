import { expect, test } from 'vitest';
import { Pacer } from '../src/observing/pacer.ts';

test('one slow answer does not freeze a window, but two in a row earn a rest', () => {
  let time = 0;
  const driver = { run: { moment: { slices: 0 } }, travel: { rewindCount: 0 } };
  const pacer = new Pacer(driver, () => time);
  function ask(cost) {
    const slices = ++driver.run.moment.slices;
    time += 400;
    return pacer.get('census', '', () => {
      time += cost;
      return slices;
    });
  }
  expect([1000, 1, 1000, 1000, 1000].map(ask)).toEqual([1, 2, 3, 4, 4]);
  time += 8000;
  expect(ask(1)).toBe(6);
});
