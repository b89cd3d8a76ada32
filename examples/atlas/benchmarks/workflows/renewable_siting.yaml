title: Siting matches a survey of the same hill
use_case: UC-004
pipeline:
  steps:
    - op: geo:slope
    - op: geo:reclassify
    - op: geo:weighted_overlay
run: node benchmarks/hill.js siting
output: out/siting.asc
reference:
  file: benchmarks/workflows/survey.asc
metrics:
  - classification_agreement: { min: 0.85 }
  - top_sites_overlap: { min: 0.90 }
