import { InputError, quoted } from './errors.ts';

/** One of several jobs that share the work, counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`${quoted(text)} is not a shard. Write I/N with I from 1 to N, such as 2/4.`);
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}
