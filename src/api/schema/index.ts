import { defaultFieldResolver, isIntrospectionType, isObjectType, type GraphQLSchema } from 'graphql';
import { builder } from '../builder.js';
import { countMembers } from '../limits/results.js';
import { guardRoots } from '../roots.js';
import './scalars.js';
import './project.js';
import './item.js';
import './link.js';
import './run.js';
import './search.js';
import './trace.js';
import './matrix.js';
import './coverage.js';
import './readiness.js';
import './finding.js';
import './commit.js';
import './sync.js';
import './access.js';
import './limits.js';
import './prune.js';
import './kinds/strategy.js';
import './kinds/roadmap.js';
import './kinds/specs.js';
import './kinds/adrs.js';
import './kinds/tickets.js';
import './kinds/code.js';
import './kinds/validation.js';
import './layers/strategy.js';
import './layers/constitution.js';
import './layers/roadmap.js';
import './layers/authority.js';
import './layers/decisions.js';
import './layers/triage.js';
import './layers/context.js';
import './layers/results.js';
import './layers/benchmarks.js';
import './layers/time.js';
import './layers/diff.js';
import './layers/impact.js';
import './exchange/index.js';
import './delivery/index.js';
import './boards/index.js';
import './collections/index.js';
import './explorer/index.js';

export const schema: GraphQLSchema = guardRoots(builder.toSchema());

for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
  if (isIntrospectionType(type)) continue;
  for (const field of Object.values(type.getFields())) {
    // Where a field has no resolver, graphql-jit takes the property as it is, even if that is a promise.
    field.resolve ??= defaultFieldResolver;
    countMembers(field);
  }
}
