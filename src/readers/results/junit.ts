import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { TestCase } from '../../model/test-cases.js';
import { decode } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';

interface Element {
  readonly $?: Readonly<Record<string, string | undefined>>;
  readonly [child: string]: unknown;
}

// Entities are expanded below, so that a document's own definitions never are.
const parser = new XMLParser({
  ignoreAttributes: false,
  attributesGroupName: '$',
  attributeNamePrefix: '',
  removeNSPrefix: true,
  processEntities: false,
  parseTagValue: false,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function attribute({ $ }: Element, name: string): string | undefined {
  const text = $?.[name]?.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi,
    (whole, named?: string, code?: string) =>
      named ? (ENTITIES[named] ?? whole) : String.fromCodePoint(Number(`0${code}`) || 0xfffd),
  );
  return text?.toWellFormed().trim() || undefined;
}

function childrenOf(element: Element, name: string): Element[] {
  return ((element[name] ?? []) as unknown[]).map((child) =>
    typeof child === 'object' ? (child as Element) : {},
  );
}

/** The cases of a JUnit XML report, as jest, pytest, Surefire, Go's tools and Node write it. */
export function parseJunit(bytes: Buffer): TestCase[] {
  const { text } = decode(bytes);
  const validity = XMLValidator.validate(text.trimStart());
  if (validity !== true)
    throw new Unreadable(`it is not valid XML: ${validity.err.msg.replace(/\.$/, '')}`, validity.err.line);
  const root = parser.parse(text) as Element;
  if (!root.testsuites && !root.testsuite)
    throw new Unreadable('it has no <testsuites> or <testsuite>, so it is not a JUnit report');
  return casesIn(root, {});
}

function casesIn(element: Element, inherited: Pick<TestCase, 'suite' | 'file'>): TestCase[] {
  const own = childrenOf(element, 'testcase').map((each): TestCase => ({
    name: attribute(each, 'name') ?? '(no name)',
    classname: attribute(each, 'classname'),
    file: attribute(each, 'file') ?? inherited.file,
    suite: inherited.suite,
    outcome: outcomeOf(each),
  }));
  // A failure in a suite's own set-up belongs to no case, but fails the file all the same.
  if (element.error || element.failure) {
    const [sibling] = own;
    own.push({
      ...inherited,
      ...sibling,
      name: sibling?.name ?? inherited.suite ?? '(suite)',
      outcome: 'FAILED',
    });
  }
  const nested = childrenOf(element, 'testsuite').flatMap((suite) => {
    const file = attribute(suite, 'file') ?? attribute(suite, 'filepath') ?? inherited.file;
    return casesIn(suite, { suite: attribute(suite, 'name') ?? inherited.suite, file });
  });
  return [
    ...own,
    ...nested,
    ...childrenOf(element, 'testsuites').flatMap((suites) => casesIn(suites, inherited)),
  ];
}

/** Surefire's `flakyFailure` marks a case that passed when it was run again. */
function outcomeOf(testCase: Element): TestCase['outcome'] {
  const status = attribute(testCase, 'status')?.toLowerCase() ?? '';
  if (testCase.failure || testCase.error || /^(fail|error)/.test(status)) return 'FAILED';
  return testCase.skipped || /^(skip|notrun|disabled|ignored)/.test(status) ? 'SKIPPED' : 'PASSED';
}
