// A tolerant look at C and C++ source text: no preprocessor, no types, just braces and names.
import { getOrAdd } from '../support/collections.ts';
import type { Fingerprint } from './results.ts';

export interface Definition {
  /** Every name that stands before a parenthesis in its heading; macros make it impossible to pick one. */
  names: string[];
  /** The enclosing classes and namespaces, and the qualifiers in its heading. */
  scopes: string[];
  isStatic: boolean;
  start: number;
  /** The line of the opening brace. */
  brace: number;
  end: number;
}

export interface SourceScan extends Fingerprint {
  definitions: Definition[];
}

/** The hash of a line with nothing on it, and of one with only punctuation. */
const BLANK = 0;
export const PUNCTUATION = 1;

const LITERAL = String.raw`R"([^\s()\\]{0,16})\(.*?\)\1"|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|(?<!\b\d[\w']*)'(?:[^'\\\n]|\\.){1,12}'`;
const COMMENT_OR_LITERAL = new RegExp(String.raw`${LITERAL}|//[^\n\\]*(?:\\.[^\n\\]*)*|/\*.*?(?:\*/|$)`, 'gs');
const TOKEN = /[{};\n]|^[ \t]*#[ \t]*(\w*)([^\n\\]*(?:\\.[^\n\\]*)*)|\b([A-Za-z_]\w*)[ \t]*\(/gms;
const HEADING_NAME = /(\boperator\b\s*(?:\(\s*\)|[^(]+?)|~?\b[A-Za-z_]\w*)\s*(?:<[^(){};]*>\s*)?\)?\s*\(/g;
const KEYWORDS = new Set(
  'if for while switch return sizeof catch defined void int char decltype noexcept throw alignas __attribute__ __declspec'.split(
    ' ',
  ),
);

export function scanSource(text: string): SourceScan {
  const lineBreaks = (match: string): string => ` ${match.replace(/[^\n]+/g, '')}`;
  const isComment = (match: string): boolean => match[0] === '/';
  // Literals and ACSL annotations are part of what a line says, but not of the program's structure.
  const said = text.replace(COMMENT_OR_LITERAL, (match) =>
    isComment(match) && match[2] !== '@' ? lineBreaks(match) : match,
  );
  const { definitions, calls, disabled } = scanStructure(said.replace(COMMENT_OR_LITERAL, lineBreaks));
  const lines = said.split('\n');
  for (const line of disabled) lines[line - 1] = '';
  // A function keeps its fingerprint when it is renamed.
  for (const { names, start, brace } of definitions) {
    for (let at = start - 1; at < brace; at++) {
      lines[at] = (lines[at] ?? '').replace(/\w+(?=\s*\()/g, (word) => (names.includes(word) ? '' : word));
    }
  }
  return { hashes: Uint32Array.from(lines, hashLine), calls, definitions };
}

/** 24 bits of FNV-1a over all but white space. */
function hashLine(line: string): number {
  let hash = 0x811c9dc5;
  let content = BLANK;
  for (let at = 0; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code <= 32) continue;
    hash = Math.imul(hash ^ code, 0x01000193);
    content |= code === 123 || code === 125 || code === 59 ? PUNCTUATION : 2;
  }
  return content <= PUNCTUATION ? content : Math.max(2, ((hash >>> 24) ^ hash) & 0xffffff);
}

interface Place {
  scopes: readonly string[];
  /** Braces open inside a function's body or an initialiser. */
  depth: number;
  current: Definition | undefined;
}

function scanStructure(code: string): Pick<SourceScan, 'definitions' | 'calls'> & { disabled: number[] } {
  const disabled: number[] = [];
  const definitions: Definition[] = [];
  const calls = new Map<string, number[]>();
  const conditionals = new Conditionals();
  let place: Place = { scopes: [], depth: 0, current: undefined };
  let line = 1;
  let heading = '';
  let oldStyleHeading = '';
  let from = 0;
  for (const { 0: token, 1: directive, 2: rest = '', 3: called, index } of code.matchAll(TOKEN)) {
    if (called === undefined) {
      if (place.depth === 0) heading += conditionals.disabled ? '' : code.slice(from, index);
      from = index + token.length;
    }
    if (token === '\n' || directive !== undefined) {
      const breaks = token === '\n' ? 1 : token.split('\n').length - 1;
      if (conditionals.disabled) disabled.push(line);
      line += breaks;
      if (place.depth === 0 && heading !== '') heading += '\n'.repeat(breaks);
      if (directive !== undefined) place = conditionals.follow(directive, rest, place);
    } else if (conditionals.disabled) continue;
    else if (called !== undefined) {
      if (place.depth > 0 && !KEYWORDS.has(called)) getOrAdd(calls, called, (): number[] => []).push(line);
    } else if (place.depth > 0) {
      if (token !== ';') place = { ...place, depth: place.depth + (token === '{' ? 1 : -1) };
      if (place.current) place.current.end = line;
    } else {
      if (token === '{') place = open(heading.trim() === '' ? oldStyleHeading : heading, line, place, definitions);
      else if (token === '}') place = { ...place, scopes: place.scopes.slice(0, -1) };
      // K&R: `f(a, b) int a; char b; {` declares parameters between its heading and its brace.
      const goesOn = oldStyleHeading !== '' && !/\w\s*\(\s*[^\s*]/.test(heading);
      if (token === ';' && /\w\s*\([\w\s,]+\)\s*\w/.test(heading)) oldStyleHeading = heading;
      else oldStyleHeading = token === ';' && goesOn && oldStyleHeading.length < 2000 ? oldStyleHeading + heading : '';
      heading = '';
    }
  }
  return { definitions, calls, disabled };
}

/** Decides what a brace at declaration level opens: a scope, a function's body, or something to skip. */
function open(whole: string, line: number, place: Place, definitions: Definition[]): Place {
  const heading = whole
    .slice(-4000)
    .replace(/^\s*(?:public|private|protected)\s*:/, '')
    .trimStart();
  const scope = /\b(?:namespace|extern|class|struct|union)\b(?:[^(){}=]|\b(?:alignas|__\w+)\s*\(.*?\)+)*$/.exec(
    heading,
  )?.[0];
  if (scope !== undefined && !/\)[^(]*$/.test(heading.slice(0, -scope.length).replace(/\b[A-Z_\d]+\s*\(.*\)/g, ''))) {
    const name = /(\w+)\s*(?:<.*>)?\s*(?:final\s*)?(?::(?!:).*)?$/s.exec(scope)?.[1] ?? '';
    return { ...place, scopes: [...place.scopes.slice(-50), name] };
  }
  // What follows `) :` initialises members.
  const signature = heading.replace(/\)\s*(?:noexcept\s*)?:(?!:).*/s, ')');
  const names = [...signature.matchAll(HEADING_NAME)]
    .map(([, name = '']) => spellOperator(name))
    .filter((name) => !KEYWORDS.has(name));
  if (names.length === 0 || /=\s*$/.test(signature)) return { ...place, depth: 1, current: undefined };
  const qualifiers = [...signature.matchAll(/(\w+)\s*(?:<[^()]*>)?\s*::/g)].map(([, name = '']) => name);
  const current = {
    names,
    scopes: [...place.scopes, ...qualifiers],
    isStatic: /\bstatic\b/.test(signature),
    start: Math.max(1, line - heading.split('\n').length + 1),
    brace: line,
    end: line,
  };
  definitions.push(current);
  return { ...place, depth: 1, current };
}

/** One spelling for an operator's name, in the source and in results. */
export function spellOperator(name: string): string {
  if (!/^operator\b/.test(name)) return name;
  return /^operator\s+(?!new|delete)\w/.test(name) ? 'operator TYPE' : name.replace(/\s+/g, '');
}

/** Follows `#if`: `#if 0` hides its text, and each branch starts from the braces that were open at the `#if`. */
class Conditionals {
  disabled: boolean = false;
  private readonly open: { place: Place; wasDisabled: boolean }[] = [];

  follow(directive: string, rest: string, place: Place): Place {
    const isNever = /^\s*\(?\s*0\s*\)?\s*$/.test(rest);
    const innermost = this.open.at(-1);
    if (directive.startsWith('if')) {
      this.open.push({ place, wasDisabled: this.disabled });
      this.disabled ||= isNever;
    } else if (directive.startsWith('el') && innermost) {
      this.disabled = innermost.wasDisabled || isNever;
      return innermost.place;
    } else if (directive === 'endif') this.disabled = this.open.pop()?.wasDisabled ?? false;
    return place;
  }
}
