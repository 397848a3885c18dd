/** The address of a file or its line, given that of its commit's files. It is safe as a Markdown link's target. */
export function fileUrl(filesUrl: string, path: string, line: number): string {
  // The round trip replaces half a surrogate pair, which cannot be encoded.
  const parts = Buffer.from(path).toString().split('/');
  const encoded = parts.map(encodeURIComponent).join('/').replaceAll('(', '%28').replaceAll(')', '%29');
  return `${filesUrl}/${encoded}${line > 0 ? `#L${line}` : ''}`;
}
