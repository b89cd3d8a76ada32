export function validate(layer) {
  const { opacity = 1 } = layer;
  const faults = ['name', 'source'].filter((key) => !layer[key]).map((key) => `${key} is missing`);
  if (!(opacity >= 0 && opacity <= 1)) faults.push('opacity must be from 0 to 1');
  if (faults.length > 0) throw new Error(faults.join('; '));
  return { ...layer, opacity };
}
