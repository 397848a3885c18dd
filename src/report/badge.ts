import type { Totals } from '../coverage/totals.ts';

const COLOURS: [least: number, colour: string][] = [
  [0.9, '#1a7f37'],
  [0.75, '#4d7c0f'],
  [0.5, '#9a6700'],
  [0, '#cf222e'],
];

/** Shows counts, since a rounded percentage would hide the one function that matters. */
export function badge({ functions, statements, unit }: Totals): string {
  const [label, { reached, total }] =
    functions.total > 0 ? ['functions reached', functions] : [`${unit}s reached`, statements];
  const value = `${reached}/${total}`;
  const colour = COLOURS.find(([least]) => reached / total >= least)?.[1] ?? '#59636e';
  const [left, right] = [label.length * 6 + 12, value.length * 7 + 12];
  const words = (text: string, from: number, width: number): string =>
    `<text x="${from + 6}" y="14" textLength="${width - 12}">${text}</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${left + right}" height="20" role="img" aria-label="${label}: ${value}">
<title>${label}: ${value}</title>
<rect width="${left + right}" height="20" rx="3" fill="${colour}"/>
<path d="M3 0H${left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#555"/>
<g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">${words(label, 0, left)}${words(value, left, right)}</g>
</svg>
`;
}
