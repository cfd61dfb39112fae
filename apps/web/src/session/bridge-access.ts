import type { BridgeAccess } from './tunnels.ts';

const KEY = 'beamscope.bridge';

function accessIn(text: string): BridgeAccess | undefined {
  const fields = new URLSearchParams(text);
  const token = fields.get('bridge') ?? '';
  if (!text.startsWith('bridge=') || !/^[\da-f]+$/.test(token)) return undefined;
  return { token, nodes: fields.getAll('node') };
}

/** Moves the token from the address, which is what people copy, to where only this tab finds it after a reload. */
export function takeBridgeFromAddress(): BridgeAccess | undefined {
  const access = accessIn(location.hash.slice(1));
  if (access === undefined) return undefined;
  sessionStorage.setItem(KEY, location.hash.slice(1));
  history.replaceState(null, '', location.pathname + location.search);
  return access;
}

export function bridgeOfTab(): BridgeAccess | undefined {
  try {
    return accessIn(sessionStorage.getItem(KEY) ?? '');
  } catch {
    return undefined;
  }
}
