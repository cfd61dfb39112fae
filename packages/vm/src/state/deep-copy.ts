/** Copies the state of a library, which is objects, arrays and typed arrays that may refer to each other. */
export function deepCopy<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value) as Value;
  if (ArrayBuffer.isView(value)) {
    copies.set(value, (value as unknown as Uint8Array).slice());
    return copies.get(value) as Value;
  }
  const copy = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
  copies.set(value, copy);
  for (const [key, field] of Object.entries(value)) copy[key] = deepCopy(field, copies);
  return copy;
}
