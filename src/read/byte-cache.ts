interface Slot<Value> {
  bytes: Uint8Array;
  value: Value;
  next: Slot<Value> | undefined;
}

const MOST_ENTRIES = 1 << 20;

/** Remembers what a run of bytes stands for, which spares making a string for each row that repeats a name. */
export class ByteCache<Value> {
  private readonly slots: Map<number, Slot<Value>> = new Map();
  private last: Slot<Value> | undefined;

  constructor(private readonly convert: (text: string) => Value) {}

  get(bytes: Buffer, start: number, end: number): Value {
    if (this.last !== undefined && matches(this.last.bytes, bytes, start, end)) return this.last.value;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 33) + (bytes[at] as number)) | 0;
    hash &= 0x3fffffff;
    const first = this.slots.get(hash);
    let slot = first;
    while (slot !== undefined && !matches(slot.bytes, bytes, start, end)) slot = slot.next;
    if (slot === undefined) {
      const value = this.convert(bytes.toString('utf8', start, end));
      slot = { bytes: Buffer.from(bytes.subarray(start, end)), value, next: first };
      if (this.slots.size >= MOST_ENTRIES) this.slots.clear();
      this.slots.set(hash, slot);
    }
    this.last = slot;
    return slot.value;
  }
}

function matches(known: Uint8Array, bytes: Buffer, start: number, end: number): boolean {
  if (known.length !== end - start) return false;
  for (let at = known.length - 1; at >= 0; at--) if (known[at] !== bytes[start + at]) return false;
  return true;
}
