/** The status of a task, by what its check box holds. Only a tick says that it is done. */
export function statusOfMark(mark: string): 'open' | 'in progress' | 'done' {
  if (/^[x✓✔✅]$/i.test(mark)) return 'done';
  return /^[-~/>]$/.test(mark) ? 'in progress' : 'open';
}
