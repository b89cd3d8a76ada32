import { z } from 'zod';
import type { Draft } from '../../core/editing/draft.js';
import { createItem, updateItem } from '../../core/editing/items.js';
import { createLink } from '../../core/editing/links.js';
import { TrkError } from '../../model/errors.js';
import type { Item } from '../../model/item.js';
import { isJsonObject, type JsonObject } from '../../model/json.js';
import { definitionFor, parsed } from '../../model/type-definitions.js';
import { scriptInput } from './evaluate.js';
import type { Sandbox } from './sandbox.js';

const MAX_STEPS = 100;

const content = {
  status: z.string().nullish(),
  body: z.string().nullish(),
  fields: z.custom<JsonObject>(isJsonObject).optional(),
};
const steps = z
  .array(
    z
      .strictObject({
        createItem: z.strictObject({
          kind: z.string(),
          key: z.string().optional(),
          title: z.string(),
          ...content,
        }),
        updateItem: z.strictObject({ key: z.string().optional(), title: z.string().optional(), ...content }),
        createLink: z.strictObject({
          from: z.string(),
          type: z.string(),
          to: z.string(),
          inlet: z.string().optional(),
        }),
      })
      .partial(),
  )
  .max(MAX_STEPS);

/** Takes the steps that an item's type answers its change with. They set off no reactions of their own. */
export async function react(draft: Draft, sandbox: Sandbox, item: Item): Promise<void> {
  const script = definitionFor(draft.graph, item)?.onChange;
  if (script === undefined) return;
  const what = `The reaction to the change of ${item.key}`;
  const result = await sandbox.run(what, script, scriptInput(draft, item));
  try {
    for (const step of parsed('its result', steps, result ? [result].flat() : [])) {
      if (step.createItem) createItem(draft, step.createItem);
      if (step.updateItem) updateItem(draft, { key: item.key, ...step.updateItem });
      if (step.createLink) createLink(draft, step.createLink);
    }
  } catch (error) {
    throw error instanceof TrkError
      ? new TrkError('SCRIPT_FAILED', `${what} failed: ${error.message}`, error.details)
      : error;
  }
}
