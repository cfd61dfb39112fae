// The pieces that a link's schema is made of.
import * as v from 'valibot';

export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const ordinal = v.pipe(count, v.minValue(1));
export const atomName = v.pipe(v.string(), v.maxLength(510));

export const place = { module: atomName, line: ordinal };

/** A process by its ancestry, and where it stood if it was at a break. */
export const target = { process: v.string(), stop: v.optional(v.object(place)) };
