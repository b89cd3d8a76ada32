title: Slope matches the exact slope of a known hill
op: geo:slope
run: node benchmarks/hill.js slope
output: out/slope.asc
reference:
  command: node benchmarks/hill.js exact
  file: out/exact.asc
metrics:
  - rmse: { max: 0.5 }
  - correlation: { min: 0.999 }
  - max_abs_error: { max: 2.0 }
