import { useSyncExternalStore } from 'react';

const KEY = 'trk.token';

export interface Credentials {
  readonly token: string | null;
  /** The server wants a token, and has not been given one that it accepts. */
  readonly refused: boolean;
}

let current: Credentials = { token: sessionStorage.getItem(KEY), refused: false };
const listeners = new Set<() => void>();

function set(next: Credentials): void {
  current = next;
  if (next.token === null || next.refused) sessionStorage.removeItem(KEY);
  else sessionStorage.setItem(KEY, next.token);
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const currentToken = (): string | null => current.token;
export const signIn = (token: string): void => set({ token, refused: false });
export const signOut = (): void => set({ token: null, refused: false });
export const noteRefusal = (): void => set({ ...current, refused: true });
export const useCredentials = (): Credentials => useSyncExternalStore(subscribe, () => current);
