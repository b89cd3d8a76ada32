const SECONDS = 30;

export function lease(job, worker, now) {
  return job.until > now ? null : { ...job, worker, until: now + SECONDS };
}

export function heartbeat(job, worker, now) {
  return job.worker === worker && job.until > now ? { ...job, until: now + SECONDS } : null;
}
