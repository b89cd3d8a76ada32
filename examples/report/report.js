// A nightly job: prints what the last day did to a project, as Markdown.
// Usage: node report.js <project> [since]. It exits with 1 if anything got worse, and with 2 if it could not tell.
const { TRK_URL = 'http://localhost:4000/graphql', TRK_TOKEN } = process.env;
const [slug, since = new Date(Date.now() - 86_400_000).toISOString()] = process.argv.slice(2);

async function ask(query, variables) {
  const response = await fetch(TRK_URL, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      ...(TRK_TOKEN && { authorization: `Bearer ${TRK_TOKEN}` }),
    },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data.project;
}

const THEN = `query ($slug: String!, $since: DateTime!) { project(slug: $slug, asOf: $since) { revision } }`;

// One request sees one revision, so its figures agree with each other even while people commit.
const CHANGES = `query ($slug: String!, $from: Int!) {
  project(slug: $slug) {
    name
    revision
    diff(from: $from) {
      coverageBefore { percent }
      coverageAfter { percent }
      useCases(first: 1000) { nodes { useCase { title } before { percent } after { percent } } }
      regressions
    }
  }
}`;

const percent = (figure) => (typeof figure?.percent === 'number' ? `${figure.percent}%` : 'none');
const move = (before, after) => `${percent(before)} → ${percent(after)}`;
const section = (title, lines) =>
  lines.length > 0 ? ['', `## ${title}`, '', ...lines.map((line) => `- ${line}`)] : [];

try {
  if (!slug) throw new Error('Usage: node report.js <project> [since]');
  const { revision: from } = await ask(THEN, { slug, since });
  const { name, revision, diff } = await ask(CHANGES, { slug, from });
  const useCases = diff.useCases.nodes.map(
    ({ useCase, before, after }) => `${useCase.title}: ${move(before, after)}`,
  );
  const lines = [
    `# ${name}, revisions ${from} to ${revision}`,
    '',
    `Coverage: ${move(diff.coverageBefore, diff.coverageAfter)}`,
    ...section('Readiness', useCases),
    ...section('Worse', diff.regressions),
  ];
  console.log(lines.join('\n'));
  process.exitCode = diff.regressions.length > 0 ? 1 : 0;
} catch (error) {
  console.error(error.cause ? `${TRK_URL}: ${error.cause.message || error.cause.code}` : error.message);
  process.exitCode = 2;
}
