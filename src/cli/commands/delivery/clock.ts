import { Option } from 'commander';

/** A day stands for its last moment, so that all that was done on it counts. The API judges the rest. */
export function clockOption(): Option {
  return new Option('--now <time>', 'answer as of this day or time, such as 2026-03-31').argParser((text) =>
    /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T23:59:59Z` : /T[\d:.]+$/.test(text) ? `${text}Z` : text,
  );
}
