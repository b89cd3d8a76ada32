import { liesIn } from '../../model/file-patterns.js';
import type { SourceFile } from '../source-file.js';

export const TYPE = '[A-Za-z]{1,40}';
export const NAME = String.raw`\p{L}[\p{L}\p{M}\p{N}_.-]{0,300}`;
/** `req~dock.lock~2` */
export const ID = String.raw`${TYPE}~${NAME}~\d{1,9}(?!\d)`;

export interface Id {
  readonly type: string;
  readonly name: string;
  readonly revision: string;
}

export function parseId(written: string): Id {
  const [type = '', name = '', revision] = written.split('~');
  return { type: type.toLowerCase(), name, revision: String(Number(revision)) };
}

/** The revision is no part of the key, so an item keeps its history when it is revised. */
export function keyOf({ type, name }: Id): string {
  return `requirement:${type}~${name}`;
}

export function typesIn(list: string): string[] {
  return list
    .toLowerCase()
    .split(/[\s,;`]+/)
    .filter(Boolean);
}

/** The file as part of the innermost OpenFastTrace project around it, if there is one. */
export function inProject(file: SourceFile): SourceFile | undefined {
  const [root] = file.config.paths.openfasttrace
    .filter((place) => place === '' || liesIn(file.path, place))
    .sort((a, b) => b.length - a.length);
  return root === undefined ? undefined : file.as({ root: root && `${root}/` });
}

/** Tells for each line in turn whether it lies outside `oft:off` and `oft:on`. */
export function createSwitch(): (line: string) => boolean {
  let isOn = true;
  return (line) => {
    const turned = /\boft:(on|off)\b/i.exec(line)?.[1];
    if (turned) isOn = turned.toLowerCase() === 'on';
    return isOn;
  };
}
