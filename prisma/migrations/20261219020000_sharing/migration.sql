ALTER TABLE "project" ADD COLUMN "horizon" INTEGER NOT NULL DEFAULT 0;

CREATE TABLE "token" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "grants" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "revoked_at" TIMESTAMPTZ(3),
    CONSTRAINT "token_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "token_hash_key" ON "token" ("hash");

CREATE TABLE "receipt" (
    "project_id" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "request" TEXT NOT NULL,
    "before" INTEGER NOT NULL,
    "after" INTEGER NOT NULL,
    "result" BYTEA NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "receipt_pkey" PRIMARY KEY ("project_id", "key")
);
CREATE INDEX "receipt_project_id_at_idx" ON "receipt" ("project_id", "at");
