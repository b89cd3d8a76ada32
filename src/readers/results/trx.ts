import type { TestCase } from '../../model/test-cases.js';
import { attribute, childrenOf, timeIn, type Element } from './xml.js';

/** The cases of a Visual Studio test run. A result leads to its method by the id of its definition. */
export function trxCases(root: Element): TestCase[] {
  const methods = new Map(
    childrenOf(root, 'TestRun', 'TestDefinitions', 'UnitTest').map((each) => [
      attribute(each, 'id'),
      childrenOf(each, 'TestMethod')[0] ?? {},
    ]),
  );
  return childrenOf(root, 'TestRun', 'Results', 'UnitTestResult').map((result) => {
    const method = methods.get(attribute(result, 'testId')) ?? {};
    const [shown = '(no name)', declared] = [attribute(result, 'testName'), attribute(method, 'name')];
    const outcome = attribute(result, 'outcome') ?? '';
    return {
      // A display name need not have the method's name in it, but it tells the rows of a theory apart.
      name: declared === undefined || shown.includes(declared) ? shown : `${declared}(${shown})`,
      classname: attribute(method, 'className')?.replace(/,.*/, ''),
      outcome:
        outcome === 'Passed'
          ? 'PASSED'
          : /^(Failed|Error|Timeout|Aborted)$/.test(outcome)
            ? 'FAILED'
            : 'SKIPPED',
      at: timeIn(result, 'startTime'),
    };
  });
}
