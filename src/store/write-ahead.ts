// Lets Postgres start on a project's first revision while this process is still working out its links. The writes are
// part of the commit's transaction. Raw SQL, like the rest of a commit.
import type pg from 'pg';
import type { Draft } from '../core/editing/draft.js';
import type { Delta } from '../model/delta.js';
import type { Item } from '../model/item.js';
import { addRows } from './revision-rows.js';
import { ITEMS } from './tables.js';

export const MANY_ITEMS = 1000;

/** Invariant: once `start` has been called, the connection is not used until `done` or `unwritten` has settled. */
export class WriteAhead {
  #writing: Promise<void> = Promise.resolve();
  #items: readonly Item[] = [];

  constructor(
    private readonly client: pg.ClientBase,
    private readonly draft: Draft,
  ) {}

  /** Runs `first`, and then writes the draft's items as soon as it is given many. The project must have no rows yet. */
  start(first: () => Promise<void>): void {
    this.#enqueue(first);
    this.draft.onItems = (items) => {
      if (items.length <= MANY_ITEMS) return;
      this.draft.onItems = undefined;
      this.#items = items;
      this.#enqueue(() => addRows(this.client, this.draft, ITEMS, items));
    };
  }

  done(): Promise<void> {
    return this.#writing;
  }

  /** What is left to write of the finished draft. The rows of items that have changed again since are taken back. */
  async unwritten(delta: Delta): Promise<Delta> {
    await this.done();
    if (this.#items.length === 0) return delta;
    const outdated = new Set(this.#items);
    const added = delta.items.added.filter((item) => !outdated.delete(item));
    if (outdated.size > 0) {
      const keys = Array.from(outdated, ({ key }) => key);
      await this.client.query('DELETE FROM item WHERE project_id = $1 AND key = ANY ($2)', [
        this.draft.base.project.id,
        keys,
      ]);
    }
    return { ...delta, items: { ...delta.items, added } };
  }

  #enqueue(write: () => Promise<void>): void {
    this.#writing = this.#writing.then(write);
    // A failure is thrown by `done`.
    this.#writing.catch(() => undefined);
  }
}
