schema: node_modules/trk-graph/schema.graphql
documents: src/*.graphql
generates:
  src/gql/:
    preset: client
    presetConfig: { fragmentMasking: false }
    config: { useTypeImports: true }
