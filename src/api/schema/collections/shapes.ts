// What the files of this folder share.
import type { Placement, Rectangle } from '../../../model/placement.js';
import type { Point } from '../../../store/item-queries.js';
import { builder, described } from '../../builder.js';
import { connectionOf } from '../connections.js';
import type { InGraph } from '../refs.js';

export type PlacementView = InGraph<{ readonly placement: Placement }>;

export const PlacementRef = builder.objectRef<PlacementView>('Placement');
export const PlacementConnection = connectionOf<PlacementView>(PlacementRef);

export const X = { description: 'It grows to the right.' };
export const Y = { description: 'It grows downward.' };

export const PointRef = builder.objectRef<Point>('Point').implement({
  description: "A point on a collection's canvas.",
  fields: (t) => ({ x: t.exposeFloat('x', X), y: t.exposeFloat('y', Y) }),
});

export const PointInput = builder.inputType('PointInput', {
  description: "A point on a collection's canvas.",
  fields: (t) => ({ x: t.float({ required: true, ...X }), y: t.float({ required: true, ...Y }) }),
});

const AREA = "An area of a collection's canvas, from its top left corner.";
export const WIDTH = { description: 'How far it reaches to the right.' };
export const HEIGHT = { description: 'How far it reaches downward.' };

export const RectangleRef = builder.objectRef<Rectangle>('Rectangle').implement({
  description: AREA,
  fields: (t) => ({
    x: t.exposeFloat('x', X),
    y: t.exposeFloat('y', Y),
    width: t.exposeFloat('width', WIDTH),
    height: t.exposeFloat('height', HEIGHT),
  }),
});

export const RectangleInput = builder.inputType('RectangleInput', {
  description: AREA,
  fields: (t) => ({
    x: t.float({ required: true, ...X }),
    y: t.float({ required: true, ...Y }),
    width: t.float({ required: true, ...WIDTH }),
    height: t.float({ required: true, ...HEIGHT }),
  }),
});

export const VisibilityEnum = builder.enumType('Visibility', {
  description: 'How much of a placement to draw. It is no access control.',
  values: described({ NORMAL: 'All of it.', MINIMIZED: 'Its title only.', HIDDEN: 'Nothing.' }),
});

export const OperatorEnum = builder.enumType('Operator', {
  description: 'How a value is compared. Numbers compare as numbers, and dates as instants.',
  values: described({
    EQUALS: 'It is the same.',
    NOT_EQUALS: 'It is there, and differs.',
    LESS_THAN: 'It is smaller or earlier.',
    AT_MOST: 'It is not larger or later.',
    GREATER_THAN: 'It is larger or later.',
    AT_LEAST: 'It is not smaller or earlier.',
    IN: 'It is one of a list.',
    CONTAINS: 'It is a text with this in it, or a list with this as a member.',
    STARTS_WITH: 'It is a text that starts so.',
    ENDS_WITH: 'It is a text that ends so.',
    EXISTS: 'It is there. With the value false: it is not.',
  }),
});

export const FIELD_PATH = 'A field, with dots for nested ones; or `title`, `status`, `key` or `kind`.';
