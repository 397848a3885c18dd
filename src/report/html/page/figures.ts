import { percent } from '../../../coverage/points.ts';
import type { Tally } from '../data.ts';
import { span } from './dom.ts';

const NUMBERS = new Intl.NumberFormat('en');

export const figure = (value: number): string => NUMBERS.format(value);

export function fraction([reached, total]: Tally): string {
  return `${figure(reached)}/${figure(total)}`;
}

export function ratio([reached, total]: Tally, decimals: number = 0): string {
  return percent({ reached, total }, decimals);
}

export function bar([reached, total, justified]: Tally): HTMLElement {
  const parts = Object.entries({ reached, justified, dead: total - reached - justified });
  const segments = parts
    .filter(([, amount]) => amount > 0)
    .map(([state, amount]) => {
      const segment = span(state);
      segment.style.flexGrow = `${amount}`;
      return segment;
    });
  return span('bar', ...segments);
}
