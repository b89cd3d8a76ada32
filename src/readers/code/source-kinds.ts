import { matcherOfAny } from '../../model/file-patterns.js';
import type { Kind } from '../../model/kinds.js';
import type { LinkType } from '../../model/link.js';
import type { Config } from '../config.js';

const EXTENSIONS =
  `c cc cpp cxx h hh hpp cs fs go rs zig swift m mm java kt kts scala groovy clj cljs js jsx mjs cjs ts
  tsx mts cts vue svelte astro py rb php pl pm lua r jl dart ex exs erl hs ml elm nim sh bash ps1 sql
  sol vy move cairo cu cuh metal glsl wgsl hlsl vb cr d pas f90 f95 for cob cbl adb ads gd rkt scm lisp el cljc mli re res
  purs gleam hrl fsx tcl zsh fish psm1 apex ets qml pyx sc odin mojo hx v sv vhd vhdl feature robot`.split(
    /\s+/,
  );
const SOURCE = new RegExp(`\\.(${EXTENSIONS.join('|')})$`, 'i');

const TEST_FOLDER = /(^|\/)(tests?|__tests__|spec|e2e|[^/]+\.tests?)\//i;
const TEST_NAME =
  /(^|\/)(test_[^/]*|tests?|conftest|[^/]*([._-](unit)?test|[.-]e2e-spec|[._]spec|[._]tests|\.cy|\.e2e))\.[^./]+$/i;
const TEST_TYPE = /\.(feature|robot|t\.sol)$/i;
const TEST_CLASS = /[a-z0-9](Tests?|IT)\.(java|kt|scala|groovy|cs|fs|swift|php)$/;

export type SourceKind = 'code' | 'test';

/** Tells by its path whether a file is code, a test or neither. */
export function sourceKinds(config: Config): (path: string) => SourceKind | undefined {
  const [isListedCode, isListedTest] = [config.code, config.tests].map(
    (patterns) => patterns && matcherOfAny(patterns),
  );
  return (path) => {
    const isSource = isListedCode ? isListedCode(path) : SOURCE.test(path);
    const namedAsTest = (): boolean =>
      [TEST_FOLDER, TEST_NAME, TEST_TYPE, TEST_CLASS].some((rule) => rule.test(path));
    const isTest = isListedTest ? isListedTest(path) : SOURCE.test(path) && namedAsTest();
    return isTest ? 'test' : isSource ? 'code' : undefined;
  };
}

export const PROVES: Record<SourceKind, { type: LinkType; kinds: readonly (Kind | undefined)[] }> = {
  code: { type: 'implements', kinds: ['ticket', 'criterion', 'requirement'] },
  test: { type: 'verifies', kinds: ['ticket', 'criterion', 'requirement', 'capability'] },
};
