// The `.state` files of OTP's Debugger: `{debugger_settings, Properties}` in the external term format.
import { tagOf } from '@beamscope/debugger';
import {
  Atom,
  atom,
  binaryOf,
  bytesOf,
  charlistOf,
  decodeTerm,
  elementsOf,
  encodeTerm,
  FALSE,
  formatAtom,
  isBinary,
  isTuple,
  listOf,
  NIL,
  type Term,
  textOf,
} from '@beamscope/term';
import { strFromU8, strToU8 } from 'fflate';
import * as v from 'valibot';
import type { Area, BreakpointSetting, DebuggingSetup, SessionOptions } from '../api.ts';
import { breakpoint, debugging, options } from '../link/debugging.ts';

export interface Settings {
  readonly options: SessionOptions;
  readonly debugging: DebuggingSetup;
  readonly breakpoints: readonly BreakpointSetting[];
  /** The source of each debugged module. */
  readonly files: readonly string[];
}

const AREA_NAMES: Partial<Record<Area, string>> = {
  buttons: 'Button Area',
  evaluator: 'Evaluator Area',
  bindings: 'Bindings Area',
};
const TRACE_AREA = 'Trace Area';
const DEFAULT_BACK_TRACE_SIZE = 100;
/** Up to R16B the settings were a tuple of these. */
const OLD_KEYS = ['trace_win', 'auto_attach', 'stack_trace', 'back_trace', 'files', 'breaks'];

/** The property that OTP passes over. It holds all of our settings, as JSON. */
const OWN_KEY = 'beamscope';
const schema = v.object({ options, debugging, breakpoints: v.array(v.object(breakpoint)), files: v.array(v.string()) });

const atoms = (names: readonly string[]): Term => listOf(names.map((name) => atom(name)));

/** `functionOf` gives the `{Module, Name}` of a condition that is one. */
export function encodeSettings(
  settings: Settings,
  functionOf: (breakpoint: BreakpointSetting) => Term | undefined,
): Uint8Array {
  const {
    hiddenAreas = [],
    attachesOnBreak = true,
    backTraceSize = DEFAULT_BACK_TRACE_SIZE,
    strings,
  } = settings.options;
  const { stack, autoAttach, trace } = settings.debugging.settings;
  const shown = Object.entries(AREA_NAMES).flatMap(([area, name]) => (hiddenAreas.includes(area as Area) ? [] : name));
  const areas = atoms(['Search Area', ...shown, ...(trace ? [TRACE_AREA] : [])]);
  const stringFlags = atoms(strings ? ['str_on'] : []);
  const events = [...new Set([...autoAttach, ...(attachesOnBreak ? ['break'] : [])])];
  const window = [atom('dbg_wx_trace'), atom('start'), listOf([areas, backTraceSize, stringFlags])];
  const breakTerm = (each: BreakpointSetting): Term => {
    const test = functionOf(each);
    // OTP would stop every time at one that only we can decide.
    const isOurs = Boolean((each.condition && !test) || each.log || each.hitRule || each.only);
    const status = each.active && !isOurs ? 'active' : 'inactive';
    return [
      [atom(each.module), each.line],
      listOf([atom(status), atom(each.action), atom('null'), test ?? atom('null')]),
    ];
  };
  const properties: Record<string, Term> = {
    trace_win: areas,
    auto_attach: events.length === 0 ? FALSE : [atoms(events), window],
    stack_trace: atom(stack),
    back_trace: backTraceSize,
    strings: stringFlags,
    files: listOf(settings.files.map((file) => charlistOf(file))),
    breaks: listOf(settings.breakpoints.map(breakTerm)),
    [OWN_KEY]: binaryOf(strToU8(JSON.stringify(settings))),
  };
  return encodeTerm([
    atom('debugger_settings'),
    listOf(Object.entries(properties).map(([key, value]) => [atom(key), value])),
  ]);
}

/** Gives nothing for bytes that are no such file. */
export function decodeSettings(bytes: Uint8Array): Settings | undefined {
  const term = decodeTerm(bytes)?.term;
  const body = term !== undefined && isTuple(term) && tagOf(term) === 'debugger_settings' ? term[1] : undefined;
  if (body === undefined) return undefined;
  const pairs = isTuple(body)
    ? body.map((value, index) => [OLD_KEYS[index], value] as const)
    : itemsIn(body).map((pair) => [tagOf(pair), partsOf(pair)[1]] as const);
  const properties = new Map<string | undefined, Term | undefined>(pairs);
  const checked = v.safeParse(schema, ownSettingsIn(properties.get(OWN_KEY)) ?? translated(properties));
  return checked.success ? checked.output : undefined;
}

const itemsIn = (term: Term | undefined): Term[] => elementsOf(term ?? NIL) ?? [];
const partsOf = (term: Term | undefined): readonly (Term | undefined)[] =>
  term !== undefined && isTuple(term) ? term : [];
const nameOf = (term: Term | undefined): string | undefined => (term instanceof Atom ? term.name : undefined);

function ownSettingsIn(json: Term | undefined): unknown {
  try {
    return isBinary(json) ? JSON.parse(strFromU8(bytesOf(json))) : undefined;
  } catch {
    return undefined;
  }
}

function translated(properties: ReadonlyMap<string | undefined, Term | undefined>): unknown {
  const areas = itemsIn(properties.get('trace_win')).map(nameOf);
  const events = itemsIn(partsOf(properties.get('auto_attach'))[0]).map(nameOf);
  const stack = nameOf(properties.get('stack_trace'));
  return {
    options: {
      strings: properties.get('strings') !== NIL,
      hiddenAreas: Object.entries(AREA_NAMES).flatMap(([area, name]) => (areas.includes(name) ? [] : area)),
      // OTP attaches to nothing unless it is told to, and few have told it. Here a stop would then seem to be a hang.
      attachesOnBreak: events.length === 0 || events.includes('break'),
      backTraceSize: properties.get('back_trace'),
    },
    debugging: {
      catchpoints: [],
      settings: {
        stack: stack === 'true' ? 'all' : stack,
        autoAttach: events.filter((event) => event !== 'break'),
        trace: areas.includes(TRACE_AREA),
      },
    },
    breakpoints: itemsIn(properties.get('breaks')).map((entry) => {
      const [point, choices] = partsOf(entry);
      const [status, action, , test] = itemsIn(choices);
      const [module, line] = partsOf(point);
      const condition = partsOf(test).map((name) => (name instanceof Atom ? formatAtom(name) : ''));
      return {
        module: nameOf(module),
        line,
        active: nameOf(status) === 'active',
        action: nameOf(action),
        condition: condition.join(':'),
      };
    }),
    files: itemsIn(properties.get('files')).flatMap((file) => textOf(file) ?? []),
  };
}
