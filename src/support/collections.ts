/** Orders by code point, whatever the locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const shorter = Math.min(a.length, b.length);
  let at = 0;
  while (at < shorter && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return at === shorter ? a.length - b.length : (a.codePointAt(at) as number) - (b.codePointAt(at) as number);
}

export function sortedText(texts: Iterable<string>): string[] {
  return [...texts].sort(compareText);
}

/** A map's values in the order of its keys. */
export function sortedValues<Value>(map: Map<string, Value>): Value[] {
  return sortedText(map.keys()).map((key) => map.get(key) as Value);
}

interface Lookup<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function getOrAdd<Key, Value>(map: Lookup<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) getOrAdd(groups, keyOf(item), (): Item[] => []).push(item);
  return groups;
}

export function sum<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += amountOf(item);
  return total;
}

/** Counts how often each key was met before, to tell equal things apart by their order. */
export function occurrenceCounter(): (key: string) => number {
  const seen = new Map<string, number>();
  return (key: string): number => {
    const before = seen.get(key) ?? 0;
    seen.set(key, before + 1);
    return before;
  };
}

/** Works a value out when it is first asked for. */
export function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return (): Value => {
    made ??= { value: make() };
    return made.value;
  };
}
