import type { BridgeHost } from '@beamscope/session';

/** What `beamscope --connect` has told the page. */
export interface BridgeAccess {
  readonly token: string;
  readonly nodes: readonly string[];
}

const CLOSED_BY_NODE = 1000;
const NO_BRIDGE = 'The bridge does not answer. If beamscope has been started again, open the address that it printed';

/** The token stays in here: the session, which records all that it gets, never sees it. */
export const bridgeHost = ({ token, nodes }: BridgeAccess): BridgeHost => ({
  nodes,
  open(node, listener) {
    const socket = new WebSocket(`ws://${location.host}/bridge/${encodeURIComponent(node)}`, ['beamscope', token]);
    const early: Uint8Array[] = [];
    const send = (bytes: Uint8Array) => socket.send(bytes as Uint8Array<ArrayBuffer>);
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => early.splice(0).forEach(send);
    socket.onmessage = ({ data }) => listener.receive(new Uint8Array(data));
    socket.onclose = ({ code, reason }) => listener.closed(code === CLOSED_BY_NODE ? undefined : reason || NO_BRIDGE);
    return {
      send: (bytes) => (socket.readyState === socket.CONNECTING ? early.push(bytes) : send(bytes)),
      close: () => socket.close(),
    };
  },
});
