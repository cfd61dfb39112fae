import { listIn, nameIn, positionOf, tagOf, tupleIn } from '@beamscope/debugger';
import { formatTerm, isTuple, quote, type Term, type Tuple } from '@beamscope/term';
import { Layout } from './layout.ts';
import { type OwnForm, ownForms } from './own-forms.ts';
import { functionHead, printClauses, printExpression } from './print-expression.ts';
import { printSignature, printType } from './print-type.ts';

/**
 * Prints a module's abstract code as Erlang, with every expression on the line that it came from.
 * Comments and documentation are left out, and macros are expanded. Throws `MalformedForm`.
 */
export function printModule(forms: Term): string {
  const out = new Layout();
  // A parse transform may add forms anywhere in the list.
  for (const own of ownForms(forms).toSorted((left, right) => lineOf(left) - lineOf(right))) {
    if (own.kind === 'include') out.put(`${includeDirective(own.path)}. `, { line: own.line, column: 1 });
    else printForm(out, own.form);
  }
  return out.toString();
}

const lineOf = (own: OwnForm): number => (own.kind === 'include' ? own.line : positionOf(own.form).line);

function includeDirective(path: string): string {
  const inLibrary = /\/lib\/(\w+)(?:-[^/]*)?(\/include\/.*)$/.exec(path);
  return inLibrary
    ? `-include_lib(${quote(inLibrary[1] + inLibrary[2], '"')})`
    : `-include(${quote(path.slice(path.lastIndexOf('/') + 1), '"')})`;
}

function printForm(out: Layout, form: Tuple): void {
  if (tagOf(form) === 'function') printClauses(out, form[4], functionHead(out, formatTerm(form[2])));
  else if (tagOf(form) === 'attribute' && !/^(module)?doc$/.test(nameIn(form[2]))) {
    const keyword = nameIn(form[2]) === 'native_record' ? 'record' : formatTerm(form[2]);
    out.put(`-${keyword}`, { line: positionOf(form).line, column: 1 });
    printAttribute(out, nameIn(form[2]), form[3]);
  } else return;
  out.put('. ');
}

function printAttribute(out: Layout, name: string, value: Term): void {
  switch (name) {
    case 'export':
    case 'export_type':
    case 'optional_callbacks':
    case 'nifs':
      out.put('([');
      out.separated(listIn(value), ', ', (entry) => out.wrap(functionName(entry), `-${name}([`.length));
      out.put('])');
      break;
    case 'import':
      out.put(`(${formatTerm(tupleIn(value)[0])}, ${functionList(tupleIn(value)[1])})`);
      break;
    case 'on_load':
      out.put(`(${functionName(value)})`);
      break;
    case 'import_record':
      out.put(`(${formatTerm(tupleIn(value)[0])}, ${formatTerm(tupleIn(value)[1])})`);
      break;
    case 'record':
    case 'native_record': {
      const [recordName, fields] = tupleIn(value);
      out.put(name === 'record' ? `(${formatTerm(recordName)}, {` : ` #${formatTerm(recordName)}{`);
      out.indented(() => out.separated(listIn(fields), ', ', (field) => printField(out, tupleIn(field))));
      out.put(name === 'record' ? '})' : '}');
      break;
    }
    case 'type':
    case 'opaque':
    case 'nominal': {
      const [typeName, definition, parameters] = tupleIn(value);
      out.put(` ${formatTerm(typeName)}(`);
      out.separated(listIn(parameters), ', ', (parameter) => printType(out, parameter));
      out.put(') :: ');
      out.indented(() => printType(out, definition));
      break;
    }
    case 'spec':
    case 'callback': {
      const [subject, signatures] = tupleIn(value);
      const path = tupleIn(subject).slice(0, -1);
      out.put(` ${path.map((part) => formatTerm(part)).join(':')}`);
      out.separated(listIn(signatures), '; ', (signature) => printSignature(out, signature));
      break;
    }
    default:
      out.put(`(${formatTerm(value, { strings: true })})`);
  }
}

function printField(out: Layout, field: Tuple): void {
  if (tagOf(field) === 'typed_record_field' && isTuple(field[1])) {
    printField(out, field[1]);
    out.put(' :: ');
    printType(out, field[2]);
  } else out.separated(field.slice(2), ' = ', (part) => printExpression(out, part));
}

const functionName = (term: Term): string =>
  tupleIn(term)
    .map((part) => formatTerm(part))
    .join('/');

const functionList = (term: Term): string => `[${listIn(term).map(functionName).join(', ')}]`;
