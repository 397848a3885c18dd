export const DEFAULT_MACHINE = 'gcc_x86_64';

/** For TrustInSoft's targets that Frama-C lacks, the one it has with the same size of pointer. */
const STAND_INS: [RegExp, string][] = [
  [/^(gcc_)?(sparc_32|mips_[on]32|armeb_eabi)$|^gcc_ppc_32$/, 'ppc_32'],
  [/^(gcc_)?(arm_eabi|rv32ifdq|mipsel_[on]32|x86_win32)$/, 'gcc_x86_32'],
  [/^(gcc_)?(aarch64(eb)?|rv64ifdq|mips(el)?_64|ppc_64|sparc_64)$/, 'gcc_x86_64'],
  [/^(gcc_)?x86_win64$/, 'msvc_x86_64'],
];

export function standInMachine(machdep: string): string | undefined {
  return STAND_INS.find(([pattern]) => pattern.test(machdep))?.[1];
}
