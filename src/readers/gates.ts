import { SEVERITIES, type Severity } from '../model/finding.js';
import { Properties, type Complain } from './text/properties.js';
import type { Value } from './text/yaml.js';

/** What `trk check` is asked to do, by its flags or under `check` in trk.yaml. */
export interface CheckSettings {
  readonly results?: readonly string[];
  readonly min?: number;
  readonly minVerified?: number;
  /** Each is a deliverable's key, a percentage that all must reach, or `key=percentage`. `all` is 100. */
  readonly ready?: readonly string[];
  readonly failOn?: Severity;
  readonly base?: string;
}

export function checkSettingsIn(value: Value | undefined, refuse: Complain): CheckSettings {
  if (!value) return {};
  const properties = new Properties(value, refuse);
  const lineOf = (name: string): number => properties.lineOf(name) ?? value.line;
  const texts = (name: string): string[] | undefined =>
    properties.lineOf(name) === undefined ? undefined : properties.list(name).map(({ text }) => text);
  const percentage = (name: string): number | undefined => {
    const text = properties.text(name)?.replace(/%$/, '');
    if (text !== undefined && !/^(100|\d\d?)$/.test(text))
      refuse(lineOf(name), `${name} should be a whole number from 0 to 100`);
    return text === undefined ? undefined : Number(text);
  };
  const level = properties.text('fail_on');
  const failOn = SEVERITIES.find((each) => each === level?.toUpperCase());
  if (level !== undefined && !failOn) refuse(lineOf('fail_on'), 'fail_on should be error, warning or info');
  const settings = {
    results: texts('results'),
    min: percentage('min'),
    minVerified: percentage('min_verified'),
    ready: texts('ready')?.map((each) => (each === 'true' ? 'all' : each)),
    failOn,
    base: properties.text('base'),
  };
  for (const name of Object.keys(properties.rest()))
    refuse(
      lineOf(name),
      `"${name}" is not one of the keys of check: results, min, min_verified, ready, fail_on, base`,
    );
  return settings;
}
