// The conditions that Postgres judges. Filters of items, of placements and of collections share them.
import type { InputFieldBuilder } from '@pothos/core';
import type { SearchScope } from '../../../features/collections/nesting.js';
import type { FieldFilter } from '../../../store/field-filters.js';
import { builder, described, type SchemaTypes } from '../../builder.js';
import { FIELD_PATH, OperatorEnum, PointInput, RectangleInput, VisibilityEnum } from './shapes.js';

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

const FieldFilterInput = builder.inputRef<FieldFilter>('FieldFilter');
FieldFilterInput.implement({
  description: 'A comparison, and any filters within it. Every part that is given has to hold.',
  fields: (t) => ({
    field: t.string({ description: FIELD_PATH }),
    operator: t.field({ type: OperatorEnum, description: 'EQUALS, unless given.' }),
    value: t.field({
      type: 'JSON',
      description: 'What to compare it with. A value of another sort never matches.',
    }),
    caseSensitive: t.boolean({
      description: 'Whether letter case counts. It does not, unless this is true.',
    }),
    and: t.field({ type: [FieldFilterInput], description: 'All of these.' }),
    or: t.field({ type: [FieldFilterInput], description: 'At least one of these.' }),
    not: t.field({ type: [FieldFilterInput], description: 'None of these.' }),
  }),
});

const SearchScopeEnum = builder.enumType('SearchScope', {
  description: 'How far into nested collections to look.',
  values: described<SearchScope>({
    DIRECT_ONLY: 'In the collection itself.',
    ONE_LEVEL: 'In it and its children.',
    MAX_DEPTH: 'In it and `maxDepth` levels below it.',
    RECURSIVE: 'In it and all below it.',
  }),
});

const DateRangeInput = builder.inputType('DateRange', {
  description: 'A stretch of time. Either end may be left open.',
  fields: (t) => ({
    from: t.field({ type: 'DateTime', description: 'At or after this.' }),
    to: t.field({ type: 'DateTime', description: 'Before this.' }),
  }),
});

export const NullOrderEnum = builder.enumType('NullOrder', {
  description: 'Where the items without a value go, whichever the direction.',
  values: described({ FIRST: 'Before the others.', LAST: 'After the others.' }),
});

/* eslint-disable @typescript-eslint/explicit-module-boundary-types -- Pothos infers each input's shape from these. */
export const conditionInputs = (t: Inputs, usual: SearchScope) => ({
  scope: t.field({ type: SearchScopeEnum, description: `${usual}, unless given.` }),
  maxDepth: t.int({ description: 'For the scope MAX_DEPTH, which it implies.' }),
  where: t.field({ type: FieldFilterInput, description: 'Conditions on its values.' }),
  text: t.string({ description: 'Words, as for `Project.search`.' }),
  created: t.field({ type: DateRangeInput, description: 'When it was made.' }),
  updated: t.field({ type: DateRangeInput, description: 'When it last changed.' }),
});

export const itemConditionInputs = (t: Inputs) => ({
  collection: t.string({ description: 'Only items that are placed here. `contents` does not take it.' }),
  ...conditionInputs(t, 'DIRECT_ONLY'),
  framework: t.boolean({
    description: "False leaves out the framework's tree of a knowledge base, as `Project.search` does.",
  }),
  linkedTo: t.string({ description: 'Only items with a link to or from this one.' }),
  linkTypes: t.stringList({
    description: 'Only items with a link of one of these types, to `linkedTo` if that is given.',
  }),
  bounds: t.field({ type: RectangleInput, description: 'Only placements in this area. Its edges count.' }),
  includePartiallyVisible: t.boolean({ description: 'False leaves out those that reach beyond `bounds`.' }),
  zoom: t.float({
    description: 'Leaves out placements that have a size, but would be under one pixel at this scale.',
  }),
  near: t.field({ type: PointInput, description: 'The point to measure distances from.' }),
  radius: t.float({ description: 'Only placements whose middles are within this distance.' }),
  tags: t.stringList({ description: 'Only placements with all of these tags.' }),
  visibility: t.field({
    type: [VisibilityEnum],
    description: 'Only placements that are shown in one of these ways.',
  }),
});
