-- Null in the rows of earlier releases, for which it is worked out from `fields` when they are loaded.
ALTER TABLE "item" ADD COLUMN "semantics" JSONB;

ALTER TABLE "project" ADD COLUMN "enforce_gates" BOOLEAN NOT NULL DEFAULT false;
