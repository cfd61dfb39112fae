// The HTTP packet types of `erlang:decode_packet/3`. A line is handled as Latin-1 text.
import { atom, type Term, UNDEFINED } from '@beamscope/term';

/** Makes a list or a binary, as the packet type asks. */
export type StringMaker = (text: string) => Term;

const METHODS = ['OPTIONS', 'GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'TRACE'];

/** These names are given as atoms, with their place in this list. */
const HEADERS = `Cache-Control Connection Date Pragma Transfer-Encoding Upgrade Via Accept Accept-Charset
  Accept-Encoding Accept-Language Authorization From Host If-Modified-Since If-Match If-None-Match If-Range
  If-Unmodified-Since Max-Forwards Proxy-Authorization Range Referer User-Agent Age Location Proxy-Authenticate Public
  Retry-After Server Vary Warning Www-Authenticate Allow Content-Base Content-Encoding Content-Language Content-Length
  Content-Location Content-Md5 Content-Range Content-Type Etag Expires Last-Modified Accept-Ranges Set-Cookie
  Set-Cookie2 X-Forwarded-For Cookie Keep-Alive Proxy-Connection`.split(/\s+/);

const PLACES = new Map(HEADERS.map((name, at) => [name.toLowerCase(), at + 1]));

const MAX_CAPITALIZED_LENGTH = 50;
const TOKEN = "[!#-'*+.0-9A-Z^-z|~-]";
const STATUS_LINE = /^HTTP\/(\d+)\.(\d+)[ \t]+(?![ \t])(\d*)(?:[ \t]+(.*))?$/s;
const REQUEST_LINE = new RegExp(`^(${TOKEN}+)[ \\t]+([^ \\t]+)(?:[ \\t]*$|[ \\t]+HTTP/(\\d+)\\.(\\d+))`);
const HEADER_LINE = new RegExp(`^(${TOKEN}*):[ \\t]*(.*)$`, 's');
const ABSOLUTE_URI = /^(https?):\/\/(\[[^\]/]*:[^\]/]*\]|[^:/]*)([^/]*)(.*)$/is;

/** As C's 32-bit `int` reads them. */
const numberOf = (digits: string): number => [...digits].reduce((sum, digit) => (sum * 10 + Number(digit)) | 0, 0);

function parseUri(uri: string, string: StringMaker): Term {
  if (uri === '*') return atom('*');
  if (uri.length === 1 || uri[0] === '/') return [atom('abs_path'), string(uri)];
  const absolute = ABSOLUTE_URI.exec(uri);
  if (absolute !== null) {
    const [, scheme, host, portText, path] = absolute;
    const port = /^:\d+$/.test(portText) ? numberOf(portText.slice(1)) : 0;
    return [atom('absoluteURI'), atom(scheme.toLowerCase()), string(host), port || UNDEFINED, string(path || '/')];
  }
  const colon = uri.indexOf(':');
  return colon < 0 ? string(uri) : [atom('scheme'), string(uri.slice(0, colon)), string(uri.slice(colon + 1))];
}

function parseStartLine(line: string, string: StringMaker): Term | undefined {
  const status = STATUS_LINE.exec(line);
  if (status !== null) {
    const [, major, minor, code, phrase = ''] = status;
    return [atom('http_response'), [numberOf(major), numberOf(minor)], numberOf(code), string(phrase)];
  }
  const request = REQUEST_LINE.exec(line);
  if (request === null) return undefined;
  const [, method, uri, major = '0', minor = '9'] = request;
  const version = [numberOf(major), numberOf(minor)];
  return [
    atom('http_request'),
    METHODS.includes(method) ? atom(method) : string(method),
    parseUri(uri, string),
    version,
  ];
}

const capitalized = (name: string): string => name.replace(/^.|-./g, (start) => start.toUpperCase());

function parseHeader(line: string, string: StringMaker): Term | undefined {
  if (line === '') return atom('http_eoh');
  const header = HEADER_LINE.exec(line);
  if (header === null) return undefined;
  const [, given, value] = header;
  const lowercase = given.toLowerCase();
  const place = PLACES.get(lowercase) ?? 0;
  const name =
    place > 0
      ? atom(HEADERS[place - 1])
      : string(given.length > MAX_CAPITALIZED_LENGTH ? given : capitalized(lowercase));
  return [atom('http_header'), place, name, string(given), string(value)];
}

export function parseHttpLine(text: string, isHeader: boolean, string: StringMaker): Term {
  const line = text.replace(/\r?\n$/, '');
  return (isHeader ? parseHeader : parseStartLine)(line, string) ?? [atom('http_error'), string(text)];
}
