// [[claim:max_attempts=5]]
const MAX_ATTEMPTS = 5;

// [[claim:first_retry_seconds=1]], as [[adr:5]] decided.
export function waitAfter(attempts) {
  return Math.min(2 ** (attempts - 1), 60);
}

export function fail(job, error) {
  const attempts = (job.attempts ?? 0) + 1;
  return attempts < MAX_ATTEMPTS ? { attempts, wait: waitAfter(attempts) } : { attempts, dead: true, error };
}
