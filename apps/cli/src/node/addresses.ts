import type { Endpoint, IpAddress } from '@beamscope/vm';

export const formatAddress = (ip: IpAddress): string =>
  ip.length === 4
    ? ip.join('.')
    : Array.from({ length: 8 }, (_, at) => (ip[2 * at] * 256 + ip[2 * at + 1]).toString(16)).join(':');

function bytesOfGroups(groups: string): number[] {
  if (groups === '') return [];
  return groups.split(':').flatMap((group) => {
    const value = Number.parseInt(group, 16);
    return group.includes('.') ? group.split('.').map(Number) : [value >> 8, value & 255];
  });
}

/** Takes what the operating system wrote, so it checks nothing. A zone is dropped. */
export function parseAddress(text: string): IpAddress {
  const [head, tail] = text.replace(/%.*/, '').split('::').map(bytesOfGroups);
  return tail === undefined ? head : [...head, ...new Array(16 - head.length - tail.length).fill(0), ...tail];
}

/** A socket that has already been reset has no address. */
export const endpointOf = (address = '0.0.0.0', port = 0): Endpoint => ({ ip: parseAddress(address), port });
