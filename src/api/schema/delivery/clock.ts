import type { ArgSource, OptionalArg } from '../connections.js';

export function clockArg(t: ArgSource): { now: OptionalArg<Date> } {
  return {
    now: t.arg({ type: 'DateTime', description: 'The time to answer for. The present, unless given.' }),
  };
}

export function timeOf({ now }: { readonly now?: Date | null }): number {
  return now?.getTime() ?? Date.now();
}
