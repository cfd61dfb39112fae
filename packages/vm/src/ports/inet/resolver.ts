import { decodeUtf8, encodeUtf8 } from '@beamscope/term';
import type { Driver } from '../port.ts';
import { int32 } from './protocol.ts';

const [BY_NAME, BY_ADDRESS] = [1, 2];
const IPV4 = 1;
const FAILED = 0;

export const isResolver = (program: string): boolean => /(^|\/)inet_gethost( |$)/.test(program);

/** Stands in for the program `inet_gethost`, which the built packs lack and without which `kernel` halts the node. */
export const resolverDriver: Driver = {
  output(port, bytes) {
    const [operation, family] = bytes.subarray(4);
    const addressSize = family === IPV4 ? 4 : 16;
    if (operation !== BY_NAME && (operation !== BY_ADDRESS || bytes.length !== 6 + addressSize)) return;
    const request = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
    const subject = operation === BY_NAME ? (decodeUtf8(bytes.subarray(6, -1)) ?? '') : Array.from(bytes.subarray(6));
    port.node.ports.network.resolve(port.id.number, request, subject, addressSize);
  },
  control: () => undefined,
  handle(port, event) {
    if (event.kind !== 'resolved') return;
    const { request, name, addresses } = event;
    const answer =
      addresses.length === 0
        ? [FAILED, ...encodeUtf8('notfound')]
        : [addresses[0].length, ...int32(addresses.length), ...addresses.flat(), ...int32(1), ...encodeUtf8(name)];
    port.emit(Uint8Array.from([...int32(request), ...answer, 0]));
  },
};
