import { randomFrom, type Random } from './random.js';
import { times, type Files } from './repository.js';

/** A repository is made of areas, each of which is one team's corner of the product, with 300 items. */
const PER_AREA = {
  market: 1,
  principle: 1,
  milestone: 1,
  spec: 8,
  requirement: 72,
  adr: 5,
  ticket: 30,
  criterion: 75,
  code: 48,
  test: 34,
  capability: 10,
  use_case: 10,
  benchmark: 5,
};
const AREA_SIZE = Object.values(PER_AREA).reduce((a, b) => a + b);
const SECTIONS = PER_AREA.requirement / PER_AREA.spec;

/** The names of an area's items. */
export interface Area {
  readonly name: string;
  readonly specs: readonly string[];
  readonly requirements: readonly string[];
  readonly tickets: readonly string[];
  readonly code: readonly string[];
  readonly tests: readonly string[];
  readonly capabilities: readonly string[];
  readonly useCases: readonly string[];
  readonly benchmarks: readonly string[];
}

export function areasOf(items: number): Area[] {
  return times(items / AREA_SIZE, (number) => {
    const name = `area${number}`;
    const specs = times(PER_AREA.spec, (at) => `${name}-spec${at}`);
    return {
      name,
      specs,
      requirements: specs.flatMap((spec) => times(SECTIONS, (at) => `${spec}#r${at}`)),
      tickets: times(PER_AREA.ticket, (at) => `T-${number * PER_AREA.ticket + at}`),
      code: times(PER_AREA.code, (at) => `src/${name}/part${at % 4}/module${at}.ts`),
      tests: times(PER_AREA.test, (at) => `test/${name}/module${at}.test.ts`),
      capabilities: times(PER_AREA.capability, (at) => `${name}-op${at}`),
      useCases: times(PER_AREA.use_case, (at) => `UC-${number * PER_AREA.use_case + at}`),
      benchmarks: times(PER_AREA.benchmark, (at) => `bench-${name}-${at}`),
    };
  });
}

/** How many items of each kind a repository of this size has to give. */
export function kindCounts(items: number): Record<string, number> {
  return Object.fromEntries(
    Object.entries(PER_AREA).map(([kind, count]) => [kind, (count * items) / AREA_SIZE]),
  );
}

export function ticketPath({ name }: Area, ticket: string): string {
  return `docs/tickets/${name}/${ticket}.md`;
}

export function* nineLayers(items: number, seed: number): Files {
  const random = randomFrom(seed);
  const areas = areasOf(items);
  const principles = areas.map(({ name }) => `## ${random.title()} {#${name}}\n\n${random.prose(2)}\n`);
  principles[0] += '\n- Forbid `\\beval\\(` in `src`\n';
  yield ['CONSTITUTION.md', `# Principles\n\n${principles.join('\n')}`];
  yield ['.gitignore', 'node_modules/\ndist/\n*.log\n'];
  for (const [number, area] of areas.entries()) {
    const neighbour = areas[Math.max(number - 1 - random.below(3), 0)] as Area;
    yield* plans(area, number, random);
    yield* tickets(area, neighbour, random);
    yield* sources(area, random);
    yield* validation(area, neighbour, random);
  }
}

function page(frontMatter: readonly (string | false)[], title: string, ...blocks: string[]): string {
  return `---\n${frontMatter.filter(Boolean).join('\n')}\n---\n\n# ${title}\n\n${blocks.join('\n\n')}\n`;
}

const list = (values: readonly string[]): string => `[${values.join(', ')}]`;

function* plans({ name, specs, useCases }: Area, number: number, random: Random): Files {
  const factors = 'market_size competitive_density funding_momentum buyer_accessibility pricing_headroom';
  const scores = factors.split(' ').map((factor) => `${factor}: ${random.below(11)}`);
  yield [`docs/strategy/${name}-market.md`, page(scores, random.title(), random.prose(4))];
  const schedule = [
    `due: 2030-0${1 + random.below(9)}-15`,
    number % 10 > 0 && `after: area${number - 1}-release`,
  ];
  yield [`docs/roadmap/${name}-release.md`, page(schedule, random.title(), random.prose(2))];
  for (const spec of specs) {
    const sections = times(
      SECTIONS,
      (at) => `## ${random.title()} {#r${at}}\n\n${random.prose(1 + random.below(3))}`,
    );
    const links = ['status: accepted', `serves: ${list(random.some(useCases, 2))}`, `principles: [${name}]`];
    yield [`docs/specs/${name}/${spec}.md`, page(links, random.title(), random.prose(2), ...sections)];
  }
  for (let at = 1; at <= PER_AREA.adr; at++) {
    const facts = [
      'status: accepted',
      'date: 2026-01-12',
      `decides: [${random.pick(specs)}]`,
      at === 2 && random.chance(0.3) && `supersedes: ${number * PER_AREA.adr + 1}`,
    ];
    yield [
      `docs/decisions/${String(number * PER_AREA.adr + at).padStart(4, '0')}-${name}.md`,
      page(facts, random.title(), '## Context', random.prose(3), '## Decision', random.prose(2)),
    ];
  }
}

function* tickets(area: Area, neighbour: Area, random: Random): Files {
  const { requirements } = area;
  const progress = random.pick([0.5, 0.8, 1]);
  for (const [at, ticket] of area.tickets.entries()) {
    const status = random.chance(progress) ? 'done' : random.pick(['open', 'in progress']);
    const [from, to] = [at, at + 1].map((edge) =>
      Math.floor((edge * requirements.length) / area.tickets.length),
    );
    const cited = requirements.slice(from, to).filter((_, nth) => nth === 0 || random.chance(0.9));
    if (random.chance(0.2)) cited.push(random.pick(neighbour.requirements));
    const isBuilt = status !== 'open' && random.chance(0.95);
    const facts = [
      `status: ${status}`,
      `priority: P${random.below(4)}`,
      `milestone: ${area.name}-release`,
      `implements: ${list(cited)}`,
      at > 0 && random.chance(0.3) && `depends_on: [${area.tickets[random.below(at)]}]`,
      isBuilt && `code: ${list(random.some(area.code, 2))}`,
      isBuilt && random.chance(0.85) && `tests: [${random.pick(area.tests)}]`,
    ];
    const criteria = times(2 + (at % 2), () => `- [${status === 'done' ? 'x' : ' '}] ${random.title()}`);
    yield [
      ticketPath(area, ticket),
      page(facts, random.title(), random.prose(3), '## Acceptance Criteria', criteria.join('\n')),
    ];
  }
}

function* sources({ code, tests, tickets, capabilities }: Area, random: Random): Files {
  const source = (...marks: (string | false | undefined)[]): string => {
    const functions = times(
      4 + random.below(10),
      (at) =>
        `/** ${random.prose(1)} */\nexport function step${at}(values: number[]): number {\n` +
        `  return values.reduce((sum, value) => sum + value * ${random.below(100)}, 0);\n}\n`,
    );
    return [...marks.flatMap((mark) => (mark ? `// [[${mark}]]` : [])), ...functions].join('\n');
  };
  for (const [at, path] of code.entries()) {
    const capability = capabilities[at];
    const ticket = random.chance(0.6) && `ticket:${random.pick(tickets)}`;
    yield [path, source(ticket, capability && `provides:ops/${capability}`)];
  }
  for (const [at, path] of tests.entries()) {
    const capability = capabilities[at];
    const criterion = random.chance(0.5) && `criterion:${random.pick(tickets)}#1`;
    const cases = times(
      3 + random.below(8),
      (step) =>
        `  test('${random.title()}', () => {\n    expect(step${step}([${random.below(100)}])).toBe(${random.below(100)});\n  });\n`,
    );
    const marks = [criterion, capability && `capability:ops/${capability}`].flatMap((mark) =>
      mark ? `// [[${mark}]]\n` : [],
    );
    yield [path, `${marks.join('')}describe('${random.title()}', () => {\n${cases.join('\n')}});\n`];
  }
}

function* validation(area: Area, neighbour: Area, random: Random): Files {
  const { name, useCases, benchmarks, capabilities } = area;
  for (const [at, useCase] of useCases.entries()) {
    const ops = [...random.some(capabilities, 2 + random.below(3))];
    if (random.chance(0.15)) ops.push(`${name}-wanted`);
    const facts = [
      `market: ${name}-market`,
      `platform_fit: 0.${1 + random.below(9)}`,
      `dev_cost: ${1 + random.below(8)}`,
      'requires:',
      `  ops: ${list(ops)}`,
      `  benchmarks: ${list(random.some(benchmarks, 1 + random.below(2)))}`,
      `  specs: [${random.pick(random.pick([area, area, neighbour]).specs)}]`,
      at > 0 && random.chance(0.3) && `  use_cases: [${useCases[random.below(at)]}]`,
    ];
    yield [`docs/use_cases/${name}/${useCase}.md`, page(facts, random.title(), random.prose(3))];
  }
  for (const [at, id] of benchmarks.entries()) {
    const bounds = 'metrics:\n  - rmse: { max: 0.5 }\n  - correlation: { min: 0.9 }\n';
    yield [
      `benchmarks/${name}/${id}.yaml`,
      `id: ${id}\ntitle: ${random.title()}\nuse_case: ${useCases[at]}\n${bounds}`,
    ];
  }
  const runs = benchmarks.flatMap((benchmark) =>
    times(random.pick([0, 1, 2, 2, 3, 3]), (day) => ({
      benchmark,
      at: `2026-03-0${day + 1}T09:30:00Z`,
      metrics: { rmse: random.below(56) / 100, correlation: (89 + random.below(11)) / 100 },
    })),
  );
  yield [`benchmarks/results/${name}.json`, `${JSON.stringify(runs, null, 2)}\n`];
}

/** What reaches a graph through the API, as steps of a batch: test results, and analysts' refinements. */
export function laterSteps(items: number, seed: number): object[] {
  const random = randomFrom(seed);
  return areasOf(items).flatMap(({ tests, requirements }) => [
    ...tests
      .filter(() => random.chance(0.8))
      .map((path) => ({ recordTestRun: { test: `test:${path}`, passed: random.chance(0.96) } })),
    ...requirements.flatMap((name, at) => {
      if (at === 0 || !random.chance(0.25)) return [];
      const to = `requirement:${requirements[Math.max(at - 1 - random.below(4), 0)]}`;
      return { createLink: { from: `requirement:${name}`, type: 'refines', to } };
    }),
  ]);
}
