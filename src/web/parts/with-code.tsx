import type { ReactNode } from 'react';

/** Titles and messages put commands and names between backticks. */
export function withCode(text: string): ReactNode {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? <code key={at}>{part}</code> : part));
}
