import type { Node } from '@vscode/tree-sitter-wasm';
import { fieldText, named, titleIn, type Declaration, type Grammar, type Surroundings } from './grammar.js';
import { javaScript } from './javascript.js';

/** A function, which is a test case if its name and the text of its head say so. */
function functionOrCase(
  isCase: (name: string, head: string, around: Surroundings) => boolean,
): (node: Node, around: Surroundings) => Declaration | undefined {
  return (node, around) => {
    const name = node.childForFieldName('name');
    if (!name) return undefined;
    const head = around.attributes + node.text.slice(0, name.startIndex - node.startIndex);
    if (!around.mayHoldTests || !isCase(name.text, head, around))
      return { kind: 'FUNCTION', names: [name.text] };
    return { kind: 'CASE', names: [name.text], label: displayNameIn(head) };
  };
}

function displayNameIn(head: string): string | undefined {
  return /\bDisplayName\s*[(=]\s*"((?:\\.|[^"\\])*)"/.exec(head)?.[1]?.replace(/\\(.)/g, '$1');
}

function annotatedClass(node: Node): Declaration | undefined {
  const declared = named('CLASS')(node);
  const modifiers = node.firstNamedChild?.type === 'modifiers' ? node.firstNamedChild.text : '';
  return declared && { ...declared, label: displayNameIn(modifiers) };
}

const python: Grammar = {
  files: /\.py$/i,
  wasm: 'python',
  declarations: {
    class_definition: named('CLASS'),
    function_definition: functionOrCase(
      (name, head, { parent }) =>
        name.startsWith('test') && !/fixture/.test(head) && (parent?.kind ?? 'CLASS') === 'CLASS',
    ),
  },
};

const java: Grammar = {
  files: /\.java$/i,
  wasm: 'java',
  declarations: {
    class_declaration: annotatedClass,
    interface_declaration: annotatedClass,
    enum_declaration: annotatedClass,
    record_declaration: annotatedClass,
    constructor_declaration: named('FUNCTION'),
    method_declaration: functionOrCase(
      (name, head) =>
        /@(\w+\.)*(?!Before|After)(\w*Test|TestFactory|TestTemplate|Property|Theory)\b/.test(head) ||
        (name.startsWith('test') && /public\s+void\s+$/.test(head)),
    ),
  },
  namespace: /^package\s+([\w.]+)/m,
};

const cSharp: Grammar = {
  files: /\.cs$/i,
  wasm: 'c-sharp',
  declarations: {
    class_declaration: named('CLASS'),
    struct_declaration: named('CLASS'),
    record_declaration: named('CLASS'),
    interface_declaration: named('CLASS'),
    constructor_declaration: named('FUNCTION'),
    method_declaration: functionOrCase((_, head) =>
      /[[,]\s*(\w+\.)*(\w*(Fact|Theory|TestMethod)|Test|TestCase|TestCaseSource)(Attribute)?\s*[\](,]/.test(
        head,
      ),
    ),
  },
  inlineTests: /^\s*\[(Fact|Theory|Test|TestCase|TestMethod)\b/m,
  namespace: /^\s*namespace\s+([\w.]+)/m,
  toleratesErrors: true,
};

const php: Grammar = {
  files: /\.php$/i,
  wasm: 'php',
  declarations: {
    class_declaration: named('CLASS'),
    trait_declaration: named('CLASS'),
    function_definition: named('FUNCTION'),
    method_declaration: functionOrCase(
      (name, head) => name.startsWith('test') || /#\[[\w\\]*Test\b|@test\b/.test(head),
    ),
  },
  namespace: /^namespace\s+([\w\\]+)/m,
};

const go: Grammar = {
  files: /\.go$/i,
  wasm: 'go',
  declarations: {
    type_spec: named('CLASS'),
    function_declaration: functionOrCase((name) => /^(Test|Example|Fuzz)(?![a-z]|Main$)/.test(name)),
    method_declaration(node, { mayHoldTests }) {
      const [type = '', name = ''] = [
        /(\w+)(\[.*\])?\s*\)$/.exec(fieldText(node, 'receiver') ?? '')?.[1],
        fieldText(node),
      ];
      // A method of a testify suite is reported as a subtest of whichever function runs the suite.
      return mayHoldTests && name.startsWith('Test')
        ? { kind: 'CASE', names: [`\${${type}}`, name] }
        : { kind: 'FUNCTION', names: [type, name] };
    },
    call_expression(node, { parent }) {
      const title = node.childForFieldName('arguments')?.firstNamedChild;
      const isSubtest = parent?.kind === 'CASE' && /^\w+\.Run$/.test(fieldText(node, 'function') ?? '');
      return isSubtest && title?.type.includes('string')
        ? { kind: 'CASE', names: [titleIn(title).replace(/\s/g, '_')] }
        : undefined;
    },
  },
  call: 'call_expression',
};

const rust: Grammar = {
  files: /\.rs$/i,
  wasm: 'rust',
  declarations: {
    struct_item: named('CLASS'),
    enum_item: named('CLASS'),
    trait_item: named('CLASS'),
    mod_item: (node) => (node.childForFieldName('body') ? named('CLASS')(node) : undefined),
    impl_item: (node) => ({
      kind: 'CLASS',
      names: [(fieldText(node, 'type') ?? 'impl').replace(/<[^]*/, '')],
    }),
    function_item: functionOrCase((_, head) => /#\[\s*(\w+::)*(\w*test|test_case|quickcheck)\b/.test(head)),
  },
  inlineTests: /#\[\s*(\w+::)*\w*test\b/,
};

const GOOGLE_TEST = /^(?:TYPED_)?TEST(?:_[FP])?\s*\(\s*(\w+)\s*,\s*(\w+)\s*\)$/;

/** C is read with the grammar of C++, whose tests are macros that look like functions or calls. */
const cpp: Grammar = {
  files: /\.(c|cc|cpp|cxx|h|hh|hpp)$/i,
  wasm: 'cpp',
  declarations: {
    class_specifier: (node) => (node.childForFieldName('body') ? named('CLASS')(node) : undefined),
    struct_specifier: (node) => (node.childForFieldName('body') ? named('CLASS')(node) : undefined),
    function_definition(node, { mayHoldTests }) {
      const head = fieldText(node, 'declarator') ?? '';
      const [, ...test] = GOOGLE_TEST.exec(head) ?? /^BOOST_\w+_TEST_CASE\s*\(\s*(\w+)/.exec(head) ?? [];
      if (test.length > 0) return { kind: 'CASE', names: test };
      const name = /([\w:~]+|operator\S+?)\s*\(/.exec(head)?.[1];
      if (name === undefined) return undefined;
      return {
        kind: mayHoldTests && /^test[_A-Z]/.test(name) ? 'CASE' : 'FUNCTION',
        names: name.split('::'),
      };
    },
    call_expression(node) {
      const [title, body] = [
        node.childForFieldName('arguments')?.firstNamedChild,
        node.parent?.nextNamedSibling,
      ];
      const isTest = /^(TEST_CASE|SCENARIO)$/.test(fieldText(node, 'function') ?? '');
      return isTest && title && body ? { kind: 'CASE', names: [titleIn(title)], last: body } : undefined;
    },
  },
  call: 'call_expression',
  inlineTests: /^\s*(TEST(_[FP]|_CASE)?|TYPED_TEST)\s*\(/m,
  toleratesErrors: true,
};

const ruby: Grammar = {
  files: /\.rb$/i,
  wasm: 'ruby',
  declarations: {
    class: named('CLASS'),
    module: named('CLASS'),
    singleton_method: named('FUNCTION'),
    method: functionOrCase((name) => name.startsWith('test_')),
    call(node) {
      const method = fieldText(node, 'method') ?? '';
      const kind = /^[fx]?(describe|context|feature)$/.test(method)
        ? 'SUITE'
        : /^([fx]?(it|specify|example|scenario)|test)$/.test(method) && 'CASE';
      if (!kind || (fieldText(node, 'receiver') ?? 'RSpec') !== 'RSpec') return undefined;
      const first = node.childForFieldName('arguments')?.firstNamedChild;
      if (!first) return node.childForFieldName('block') ? { kind, names: ['${expectation}'] } : undefined;
      const title = /constant|scope_resolution/.test(first.type) ? first.text : titleIn(first);
      return { kind, names: [method === 'test' ? `test_${title.replace(/\s+/g, '_')}` : title] };
    },
  },
  call: 'call',
};

const GRAMMARS: readonly Grammar[] = [
  { ...javaScript, files: /\.[cm]?ts$/i, wasm: 'typescript' },
  { ...javaScript, files: /\.tsx$/i, wasm: 'tsx' },
  { ...javaScript, files: /\.[cm]?jsx?$/i, wasm: 'javascript' },
  python,
  java,
  cSharp,
  php,
  go,
  rust,
  cpp,
  ruby,
];

export function grammarOf(path: string): Grammar | undefined {
  return GRAMMARS.find(({ files }) => files.test(path));
}
