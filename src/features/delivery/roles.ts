import { invalid } from '../../model/errors.js';

const NAME = String.raw`[\p{L}\p{N}_-]+`;
const ROLE = new RegExp(
  `^(${NAME})(?:/(${NAME}))?(?::(${NAME}(?:,${NAME})*))?(?:~(${NAME}))?(?:@(${NAME}))?(?:#(${NAME}))?$`,
  'u',
);

/** The parts of `role/specialization:tags~style@level#context`, each with its place, or undefined for other text. */
export function partsOfRole(role: string): string[] | undefined {
  return ROLE.exec(role.trim().toLowerCase())
    ?.slice(1)
    .flatMap((part: string | undefined, place) => part?.split(',').map((name) => `${place}:${name}`) ?? []);
}

/** A test of whether an actor satisfies every part that a story's role states. With no actor given, any will do. */
export function roleTest(actor: string | null | undefined): (wanted: string | null) => boolean {
  if (actor === null || actor === undefined) return () => true;
  const held = partsOfRole(actor);
  if (!held)
    throw invalid(
      `"${actor}" is not a role. Write it as role/specialization:tags~style@level#context; all but the first are optional.`,
    );
  return (wanted) => wanted === null || (partsOfRole(wanted)?.every((part) => held.includes(part)) ?? false);
}
