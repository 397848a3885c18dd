import { InputError, quoted } from '../support/errors.ts';

export const DEFAULT_NAME = 'default';
export const DEFAULT_REF_PREFIX = 'refs/reachgate';

/** Narrower than git's rule for a part of a ref, so that a name is also safe in an HTML comment and a URL. */
function isPlainPart(part: string): boolean {
  return /^\w[\w.+-]{0,99}$/.test(part) && !/\.\.|\.$|\.lock$/.test(part);
}

export function checkName(name: string): string {
  if (isPlainPart(name)) return name;
  const form = 'Use up to 100 letters, digits and _ . + -, such as "linux-gcc"';
  throw new InputError(`name ${quoted(name)} cannot be part of a git ref. ${form}.`);
}

/** The folder of refs that holds one name's snapshots, ending in a slash. */
export function refFolder(refPrefix: string, name: string): string {
  const parts = refPrefix.replace(/\/$/, '').split('/');
  if (parts[0] !== 'refs' || parts.length < 2 || !parts.every(isPlainPart)) {
    const form = `Give one such as "${DEFAULT_REF_PREFIX}" or "refs/heads/reachgate"`;
    throw new InputError(`ref-prefix ${quoted(refPrefix)} is not a folder of git refs. ${form}.`);
  }
  return `${parts.join('/')}/${checkName(name)}/`;
}

export function isCommitId(text: string): boolean {
  return /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text);
}
