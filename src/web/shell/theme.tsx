import type { ReactNode } from 'react';

const KEY = 'trk.theme';
const chosen = (): string => localStorage.getItem(KEY) ?? 'system';

export function applyTheme(): void {
  document.documentElement.dataset.theme = chosen();
}

export function ThemeChoice(): ReactNode {
  const choose = (theme: string): void => {
    localStorage.setItem(KEY, theme);
    applyTheme();
  };
  return (
    <select aria-label="Theme" defaultValue={chosen()} onChange={({ target }) => choose(target.value)}>
      <option value="system">System theme</option>
      <option value="light">Light theme</option>
      <option value="dark">Dark theme</option>
    </select>
  );
}
