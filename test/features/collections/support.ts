export const RISK = {
  name: 'risk',
  title: 'Risk',
  fields: [
    { name: 'code', type: 'TEXT', pattern: '^R-\\d+$', unique: 'COLLECTION', indexed: true },
    { name: 'likelihood', type: 'NUMBER', min: 1, max: 5, step: 1, default: 1, indexed: true },
    { name: 'owner', type: 'TEXT' },
    { name: 'due', type: 'DATE', indexed: true },
  ],
};

export const define = (project, type) => project.mutate('defineItemType', type);
export const create = (project, key, fields = {}, rest = {}) =>
  project
    .mutate('createItem', { kind: key.split(':')[0], key, title: key, fields, ...rest }, 'item { fields }')
    .then(({ item }) => item.fields);
export const refused = (project, key, fields) =>
  project.refusal('createItem', { kind: key.split(':')[0], key, title: key, fields });
export const collect = (project, key, rest = {}) =>
  project.mutate('createCollection', { key, title: key, ...rest });
export const place = (project, collection, item, rest = {}) =>
  project
    .mutate('placeItem', { collection, item, ...rest }, 'placement { id }')
    .then(({ placement }) => placement.id);

/** How each of some writes, sent at once, ended. */
export async function race(writes) {
  const results = await Promise.allSettled(writes);
  return results
    .map((each) => (each.status === 'fulfilled' ? 'OK' : JSON.parse(each.reason.message)[0].extensions.code))
    .sort();
}
