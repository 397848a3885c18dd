// Reads demangled C++ names. A plain C name passes through each function unchanged.

const OPERATOR =
  /\boperator(?:\(\)|\[\]|<=>|<<=?|>>=?|->\*?|&&|\|\||\+\+|--|[-+*/%^&|~!=<>,]=?|\s*""\s*\w+| [^(]+(?=\())(?: (?=<))?/g;
const CLOSERS: Map<string, string> = new Map(Object.entries({ '(': ')', '<': '>', '{': '}', '[': ']' }));

/** The name at the same length, with operators and all that stands in brackets blanked, so that patterns see its top level. */
export function skeletonOf(name: string): string {
  const blank = (text: string): string => '_'.repeat(text.length);
  const open: string[] = [];
  const text = name.replace(/\(anonymous namespace\)/g, blank).replace(OPERATOR, blank);
  let skeleton = '';
  for (let at = 0; at < text.length; at++) {
    const char = text[at] as string;
    const awaited = open.at(-1);
    // Inside parentheses, `<` may be a comparison.
    const closer = char === '<' && awaited === ')' ? undefined : CLOSERS.get(char);
    if (closer) {
      if (open.push(closer) === 1) skeleton += text.slice(skeleton.length, at + 1);
    } else if (char === awaited) {
      open.pop();
      if (open.length === 0) skeleton = skeleton.padEnd(at, '_');
    }
  }
  return open.length > 0 ? skeleton.padEnd(text.length, '_') : skeleton + text.slice(skeleton.length);
}

/** One spelling for what demanglers and standard libraries spell in several ways. */
export function normaliseName(name: string): string {
  if (!name.includes('(')) return name;
  const tidy = name
    .replace(/\[abi:\w+\]| \[clone [^\]]*\]/g, '')
    .replace(/\((?:(?:un)?signed )?(?:int|long|long long|short|char)\)(?=-?\d)|(?<=\b\d+)(?:u?ll?|u)\b/g, '')
    .replace(/(?<!operator), (?=[>),])|(?<=[<(]), /g, '')
    .replace(/\bstd::__(?:cxx11|1|ndk1)::/g, 'std::')
    .replace(/(?<!operator>?)> (?=>)/g, '>')
    .replaceAll('std::basic_string<char, std::char_traits<char>, std::allocator<char>>', 'std::string')
    .replace(/std::basic_(i|o|io)stream<char, std::char_traits<char>>/g, 'std::$1stream');
  // Only a function template's name carries a return type, and only some demanglers print it.
  const skeleton = tidy.includes('>(') ? skeletonOf(tidy) : '';
  if (!skeleton.includes('>(')) return tidy;
  return tidy.slice(skeleton.lastIndexOf(' ', skeleton.search(/[^ ]\(/)) + 1);
}

export interface NameParts {
  /** Scopes and the function's own name, without template arguments or parameters. */
  scopes: string[];
  isTemplate: boolean;
  /** How the compiler named the innermost lambda, if it is one or lies in one. */
  lambda: string | undefined;
  /** The name that all instances of one template or lambda share. */
  generic: string;
}

const LAMBDA = /^(?:\{lambda.*\}|\$_\d+|'lambda\d*'|\(anonymous_\d+\))$/s;

/** grcov writes a method without its parameters, as `size const`. */
const QUALIFIERS = /(?<=[\w)\]=<>*+-])(?: const| volatile| &&?)+$/;

export function isIdentifier(name: string): boolean {
  return /^\w+$/.test(name);
}

/** Most functions of C++, such as `io::Reader::read(char*, int) const`: no template, lambda or operator. */
const ORDINARY = /^(?!.*\boperator\b)\w+(?:::~?\w+)*(?=\([^()[\]{}]*\)(?: const)?$)/;

export function partsOf(name: string): NameParts {
  if (isIdentifier(name)) return { scopes: [name], isTemplate: false, lambda: undefined, generic: name };
  const ordinary = ORDINARY.exec(name)?.[0];
  if (ordinary) return { scopes: ordinary.split('::'), isTemplate: false, lambda: undefined, generic: ordinary };
  const parts: NameParts = { scopes: [], isTemplate: false, lambda: undefined, generic: '' };
  const generic: string[] = [];
  let at = 0;
  for (const segment of skeletonOf(name).split('::')) {
    const cut = segment.search(/(?<=.)[<(]/);
    const bare = name
      .slice(at, at + (cut < 0 ? segment.length : cut))
      .trim()
      .replace(QUALIFIERS, '');
    at += segment.length + 2;
    const hasArguments = segment[cut] === '<';
    const isLambda = LAMBDA.test(bare);
    parts.isTemplate ||= hasArguments;
    if (isLambda) parts.lambda = bare;
    if (bare === 'operator()' && generic.at(-1) === '{lambda}') continue;
    parts.scopes.push(isLambda ? '{lambda}' : bare);
    generic.push(isLambda ? '{lambda}' : `${bare}${hasArguments ? '<...>' : ''}`);
  }
  parts.generic = generic.join('::');
  return parts;
}

const MADE_UP =
  /^(__tis_glob(fini|init)$|__fc_clone_\d+_|_GLOBAL__|__static_initialization_and_destruction|__cxx_global_)/;

/** Functions that a tool adds to the program. They come and go with its entry point, so the gate leaves them alone. */
export function isMadeUp(name: string): boolean {
  return name[0] === '_' && MADE_UP.test(name);
}
