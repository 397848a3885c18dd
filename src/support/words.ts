export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** The first few items and a count of the rest: `a, b, c and 4 more`. */
export function someOf(items: readonly string[], most: number = 3): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** Without the control characters with which a name could start a line of its own, move the cursor or turn the text around. */
export function printable(value: string): string {
  return value.replace(/[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g, ' ');
}

/** What follows a path's last slash. */
export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
