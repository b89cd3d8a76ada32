import { parse, TomlError } from 'smol-toml';
import { isJsonObject, type Json } from '../../model/json.js';
import { repositoryPath } from '../config.js';
import type { Listing } from '../format.js';
import { listIn, textIn } from '../text/json.js';

/** What can be known of a project's configuration without running `conf.py`. */
export interface Settings {
  /** The prefix of each directive's ids. */
  readonly types: Readonly<Record<string, string>>;
  readonly links: readonly string[];
  readonly idLength: number;
  readonly idFromTitle: boolean;
  /** Whether links may name needs that are defined in another project. */
  readonly hasExternal: boolean;
}

const DEFAULT_TYPES = { req: 'R_', spec: 'S_', impl: 'I_', test: 'T_', need: 'N_' };

export function settingsAt(listing: Listing, folder: string): Settings {
  const python = (listing.setting(`${folder}conf.py`) ?? '').replace(/^[ \t]*#.*$/gm, '');
  const named = /^needs_from_toml\s*=\s*["']([^"']+)/m.exec(python)?.[1] ?? 'ubproject.toml';
  const path = repositoryPath(folder + named);
  const toml = needsTable(listing.paths.includes(path) ? (listing.setting(path) ?? '') : '');
  const valueOf = (entry: string, name: string): string | undefined =>
    new RegExp(String.raw`\b${name}["']?\s*[=:]\s*["']([^"']*)`).exec(entry)?.[1];
  const literals = python.match(/[({][^(){}]*[)}]/g) ?? [];

  const types = [
    ...listIn(toml.types)
      .filter(isJsonObject)
      .map((type) => [textIn(type.directive), textIn(type.prefix)]),
    ...literals.map((entry) => [valueOf(entry, 'directive'), valueOf(entry, 'prefix')]),
  ].flatMap(([directive, prefix = '']) => (directive ? [[directive, prefix] as const] : []));
  const table = /^needs_links\s*=\s*\{([^]*?)^\}/m.exec(python)?.[1] ?? '';
  const links = [
    ...Object.keys(isJsonObject(toml.links) ? toml.links : {}),
    ...listIn(toml.extra_links)
      .filter(isJsonObject)
      .flatMap(({ option }) => textIn(option) ?? []),
    ...[
      ...python.matchAll(/\boption["']?\s*[=:]\s*["'](\w+)/g),
      ...table.matchAll(/["'](\w+)["']\s*:\s*\{/g),
    ].map(([, name = '']) => name),
  ];
  return {
    types: types.length > 0 ? Object.fromEntries(types) : DEFAULT_TYPES,
    links,
    idLength: Number(toml.id_length ?? /^needs_id_length\s*=\s*(\d+)/m.exec(python)?.[1]) || 5,
    idFromTitle: toml.id_from_title === true || /^needs_id_from_title\s*=\s*True/m.test(python),
    // Where Sphinx-Needs is not named, another extension sets it up, and may bring needs of its own.
    hasExternal:
      toml.external_needs !== undefined ||
      /needs_external_needs/.test(python) ||
      !/sphinx(_|contrib\.)needs/.test(python),
  };
}

function needsTable(text: string): Readonly<Record<string, Json | undefined>> {
  try {
    const whole = parse(text) as Record<string, Json>;
    const table = whole.needs ?? (isJsonObject(whole.tool) ? whole.tool.needs : undefined);
    return isJsonObject(table) ? table : {};
  } catch (error) {
    // Needs with ids are found without it.
    if (error instanceof TomlError) return {};
    throw error;
  }
}
