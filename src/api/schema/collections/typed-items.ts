import { violationsOf } from '../../../features/collections/findings.js';
import { rendered } from '../../../features/collections/template.js';
import type { Violation, ViolationType } from '../../../model/conformance.js';
import { sizeOf } from '../../../store/sizes.js';
import { versionInfoOf, type VersionInfo } from '../../../store/version-info.js';
import { builder, described } from '../../builder.js';
import { ItemRef, itemView, KindRefs, NodeRef, type ItemView } from '../refs.js';
import { SeverityEnum } from '../vocabulary.js';

builder.objectRef<ItemView>('CustomItem').implement({
  description:
    "An item of one of the project's own types. Its `kind` is the type's name, and its values are in `fields`.",
  interfaces: [NodeRef, ItemRef],
});

const ViolationTypeEnum = builder.enumType('ViolationType', {
  description: 'How a value fails its type.',
  values: described<ViolationType>({
    REQUIRED_FIELD_MISSING: 'It has to be there, and is not.',
    INVALID_FORMAT: 'It is of another sort, or does not match the pattern.',
    VALUE_OUT_OF_RANGE: 'It is too small or large, or too short or long.',
    REFERENCE_NOT_FOUND: 'What it names does not exist.',
    CONSTRAINT_VIOLATION: 'It breaks any other rule.',
  }),
});

const ViolationRef = builder.objectRef<Violation>('Violation').implement({
  description:
    'One way in which an item is not as its type says. A refused write lists the same in `extensions.errors`.',
  fields: (t) => ({
    key: t.exposeString('key', { description: "The item's key." }),
    field: t.exposeString('field', {
      nullable: true,
      description: 'Such as `steps[0].owner`. Null when no one field is at fault.',
    }),
    type: t.expose('type', { type: ViolationTypeEnum, description: 'How it fails.' }),
    severity: t.expose('severity', { type: SeverityEnum, description: 'How much it matters.' }),
    message: t.exposeString('message', { description: 'What is wrong.' }),
    expected: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The type or constraint to meet.',
      resolve: ({ expected }) => expected,
    }),
    actual: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The value, cut short if it is long.',
      resolve: ({ actual }) => actual,
    }),
    rule: t.exposeString('rule', { nullable: true, description: 'The id of the rule, if it breaks one.' }),
  }),
});

const VersionChangeType = builder.enumType('VersionChangeType', {
  description: 'How a version came about.',
  values: described({
    CREATE: 'The item was made, or came back.',
    UPDATE: 'It was edited.',
    MIGRATE: 'It changed together with its type.',
  }),
});

const VersionInfoRef = builder.objectRef<VersionInfo>('VersionInfo').implement({
  description: "Who made an item's version, and what they changed.",
  fields: (t) => ({
    currentVersion: t.int({ description: 'As in `Item.version`.', resolve: ({ item }) => item.version }),
    previousVersion: t.int({
      nullable: true,
      description: 'The one that it replaced.',
      resolve: ({ previous }) => previous?.version,
    }),
    versionCount: t.exposeInt('count', { description: 'How many it has had.' }),
    revision: t.int({
      description: 'The revision that brought it.',
      resolve: ({ commit }) => commit.revision,
    }),
    lastModifiedAt: t.field({ type: 'DateTime', description: 'When.', resolve: ({ commit }) => commit.at }),
    lastModifier: t.string({ description: 'Who.', resolve: ({ commit }) => commit.actor }),
    changeSummary: t.string({
      description: "The commit's summary.",
      resolve: ({ commit }) => commit.summary,
    }),
    changeType: t.expose('changeType', { type: VersionChangeType, description: 'How it came about.' }),
    changed: t.stringList({
      description: 'What differs: `title`, `status`, `body` or `fields.<name>`.',
      resolve: ({ changed }) => changed,
    }),
    migratedToTypeVersion: t.int({
      nullable: true,
      description: 'For a migration, the version of the type.',
      resolve: ({ migratedBy }) => migratedBy?.version,
    }),
  }),
});

builder.interfaceFields(ItemRef, (t) => ({
  itemType: t.field({
    type: KindRefs.item_type,
    nullable: true,
    description: 'The type of its kind, if the project defines one.',
    resolve: ({ graph, item }) => itemView(graph, graph.item(`item_type:${item.kind}`)),
  }),
  violations: t.field({
    type: [ViolationRef],
    description: 'How it is not as its type says. Each is a finding too.',
    resolve: ({ graph, item }) => violationsOf(graph, item),
  }),
  rendered: t.string({
    nullable: true,
    description: "Its type's template as HTML, with every value escaped. Null when there is no template.",
    resolve: ({ graph, item }) => rendered(graph, item),
  }),
  sizeBytes: t.float({
    description: 'The size of its title, body, fields and blobs.',
    resolve: ({ graph, item }, _, { store }) => sizeOf(store, graph, [item.key]),
  }),
  versionInfo: t.field({
    type: VersionInfoRef,
    description: 'Who made this version, and what they changed.',
    resolve: ({ graph, item }, _, { store }) => versionInfoOf(store, graph, item),
  }),
}));
