import { foldStatus, knownPhase, type Phase } from '../model/phases.js';
import type { Config } from './config.js';

/** The phase that trk.yaml gives a status, if it gives one. */
export function configuredPhase({ statuses }: Config, status: string): Phase | undefined {
  const folded = foldStatus(status);
  return Object.hasOwn(statuses, folded) ? statuses[folded] : undefined;
}

/** For tools in which a status is free text, so that one which is not known is no fault. */
export function phaseOfFreeText(config: Config, status: string | undefined): Phase | undefined {
  return status ? (configuredPhase(config, status) ?? knownPhase(status) ?? 'OPEN') : undefined;
}
