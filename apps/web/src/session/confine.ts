/**
 * Takes from the worker what it never uses. Generated code holds no text of a file, so none can reach these; this is
 * a second line of defence, which holds on a host that sends no policy with the worker's script.
 */
export function confineWorker(): void {
  const unused = ['indexedDB', 'caches', 'BroadcastChannel', 'Worker'];
  for (let scope = self; scope !== null; scope = Object.getPrototypeOf(scope))
    for (const name of unused) Reflect.deleteProperty(scope, name);
}
