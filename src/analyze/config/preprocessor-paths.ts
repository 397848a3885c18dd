const PATH_OPTION = /^(-I|-isystem|-iquote|-idirafter|-include|-imacros)(.*)$/s;
/** These name a header, which the preprocessor also looks for along the include path. */
const HEADER_OPTIONS = ['-include', '-imacros'];

/** Rewrites every path among the preprocessor's arguments, whether joined to its option or the next word. */
export function mapPaths(words: string[], map: (path: string, isSearchedFor: boolean) => string): string[] {
  let awaitingPath: string | undefined;
  return words.map((word) => {
    const [, option = '', path = ''] = awaitingPath ? ['', '', word] : (PATH_OPTION.exec(word) ?? []);
    const isSearchedFor = HEADER_OPTIONS.includes(awaitingPath ?? option);
    awaitingPath = option && !path ? option : undefined;
    return path ? option + map(path, isSearchedFor) : word;
  });
}

export function includeFolders(words: string[]): string[] {
  const folders: string[] = [];
  mapPaths(words, (path, isSearchedFor) => {
    if (!isSearchedFor) folders.push(path);
    return path;
  });
  return folders;
}
