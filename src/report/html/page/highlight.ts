// Just enough of C and C++ to tell comments, literals and keywords from the rest.
import { type Child, span } from './dom.ts';

const KEYWORDS = `alignas auto bool break case catch char class const constexpr continue default delete do double else
  enum extern false float for goto if inline int long namespace new noexcept nullptr operator private protected public
  register restrict return short signed sizeof static struct switch template this throw true try typedef typename union
  unsigned using virtual void volatile while`.split(/\s+/);

const COMMENT = /\/\/.*|\/\*.*?(?:\*\/|$)/;
const LITERAL = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\b\d[\w.']*/;
const TOKEN = new RegExp(
  `(${COMMENT.source})|(${LITERAL.source})|^\\s*#\\s*\\w+|\\b(?:${KEYWORDS.join('|')})\\b`,
  'gs',
);

/** Generated tables can put megabytes on one line. */
const LONGEST_SHOWN = 2000;

/** For each line, whether it begins inside a comment. */
export function commentStarts(lines: string[]): boolean[] {
  let inside = false;
  return lines.map((line) => {
    const startsInside = inside;
    if (line.includes(inside ? '*/' : '/*')) {
      const last = [...resumed(line, inside).matchAll(TOKEN)].at(-1)?.[1] ?? '';
      inside = last.startsWith('/*') && !last.endsWith('*/');
    }
    return startsInside;
  });
}

function resumed(line: string, inComment: boolean): string {
  return `${inComment ? '/* ' : ''}${line.slice(0, LONGEST_SHOWN)}`;
}

export function highlighted(line: string, inComment: boolean): Child[] {
  const text = resumed(line, inComment);
  const parts: Child[] = [];
  let at = inComment ? '/* '.length : 0;
  for (const { 0: token, 1: comment, 2: literal, index } of text.matchAll(TOKEN)) {
    const kind = comment ? 'comment' : literal ? 'literal' : 'keyword';
    const end = index + token.length;
    parts.push(text.slice(at, index), span(kind, text.slice(Math.max(at, index), end)));
    at = end;
  }
  const cut = line.length - LONGEST_SHOWN;
  return [...parts, text.slice(at), cut > 0 && span('comment', ` … ${cut} more characters`)];
}
