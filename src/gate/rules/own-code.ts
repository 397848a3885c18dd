// Tells the team's own code from its tests and from what it took from others.
import type { Filter } from '../../coverage/filters.ts';
import type { Program, SourceFunction } from '../../coverage/program.ts';
import type { Sources } from '../../source/sources.ts';

export type CodeKind = 'own' | 'test' | 'third-party';

/** Patterns for paths, from the inputs `own-code` and `other-code`. */
export interface CodeOverrides {
  own: RegExp[];
  other: RegExp[];
}

/** `vendor/`, FetchContent's `_deps/`, Meson's `subprojects/`, and the like, at any depth. */
const THIRD_PARTY_FOLDER =
  /(?:^|\/)(?:(?:third|3rd)[-_]?part(?:y|ies)|vendor(?:ed|s)?|extern(?:als?)?|_?deps|dependencies|subprojects|vcpkg_installed|node_modules|googletest|googlemock|catch2|doctest)\//i;
/** The test frameworks that projects copy in as one or two files. */
const FRAMEWORK_FILE =
  /(?:^|\/)(?:catch(?:_amalgamated)?\.[hc]pp|doctest\.h|(?:acutest|greatest|utest|munit|minunit)\.[hc]|gtest-all\.cc)$/;
/** `tests/`, `unit_tests/`, `testsuite/`. */
const TEST_FOLDER = /(?:^|\/)(?:(?:unit|integration|regression)[-_]?)?test(?:s|ing|[-_]?suites?|[-_]?cases)?\//i;
/** `test.c`, `test_io.c`, `io_test.cc`, `io-unittest.cpp`, `io.test.cpp`, but not `latest.c` or `selftest.c`. */
const TEST_FILE = /(?:^|\/)(?:(?:unit_?)?tests?(?:\d*|[-_][^/]*)|tst_[^/]*|[^/]*[-_.](?:unit)?tests?)\.\w+$/i;
/** `IoTest.cpp` or `TestIo.cpp`. */
const CAMEL_CASE_TEST_FILE = /(?:[a-z\d]Tests?|(?:^|\/)Test[A-Z]\w*)\.\w+$/;
/** The self-test of an embedded product ships with it. */
const SELF_TEST = /self[-_]?tests?\.\w+$/i;
const OUTSIDE_THE_ROOT = /^(?:[A-Za-z]:)?\//;

/** `vendored` is what git's `linguist-vendored` says of the file, if anything. */
export function kindOfFile(file: string, overrides: CodeOverrides, vendored: boolean | undefined): CodeKind {
  if (overrides.own.some((pattern) => pattern.test(file))) return 'own';
  if (vendored ?? (THIRD_PARTY_FOLDER.test(file) || FRAMEWORK_FILE.test(file) || OUTSIDE_THE_ROOT.test(file)))
    return 'third-party';
  if (TEST_FOLDER.test(file) || ((TEST_FILE.test(file) || CAMEL_CASE_TEST_FILE.test(file)) && !SELF_TEST.test(file)))
    return 'test';
  return overrides.other.some((pattern) => pattern.test(file)) ? 'third-party' : 'own';
}

/** The files that are not the team's own. If that is all that the gate would judge, the guess is wrong, and it judges them. */
export function otherCodeIn(
  head: Program,
  base: Program | undefined,
  sources: Sources,
  { filter, code }: { filter: Filter; code: CodeOverrides },
): Map<string, CodeKind> {
  const measured = new Set([...head.byFile.keys(), ...(base?.byFile.keys() ?? [])]);
  const unmeasured = [...(head.results.unmeasured ?? [])].flatMap(([file, { functions }]) =>
    functions > 0 ? file : [],
  );
  const files = [...measured, ...unmeasured];
  const vendored = sources.vendored(files);
  const kinds = new Map(files.map((file) => [file, kindOfFile(file, code, vendored.get(file))]));
  const isJudgedAsOwn = (fn: SourceFunction): boolean => kinds.get(fn.file) === 'own' && !fn.madeUp && filter(fn);
  const hasOwn = [head, base].some((program) => program?.inFileOrder.some(isJudgedAsOwn));
  return new Map([...kinds].filter(([file, kind]) => kind !== 'own' && (hasOwn || !measured.has(file))));
}
