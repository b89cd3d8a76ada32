ALTER TABLE "project"
    ADD COLUMN "parent_id" INTEGER,
    ADD COLUMN "used_at" TIMESTAMPTZ(3),
    ADD COLUMN "replayed" INTEGER NOT NULL DEFAULT 0;

CREATE INDEX "project_parent_id_idx" ON "project"("parent_id");

ALTER TABLE "file" ADD COLUMN "source" TEXT NOT NULL DEFAULT '';

CREATE TABLE "repository" (
    "project_id" INTEGER NOT NULL,
    "source" TEXT NOT NULL,
    "tracked_branch" TEXT,
    "directory" TEXT,
    "git_commit" TEXT,
    "committed_at" TIMESTAMPTZ(3),
    "root_commit" TEXT,
    "origin" TEXT,

    CONSTRAINT "repository_pkey" PRIMARY KEY ("project_id","source")
);

CREATE TABLE "synced_commit" (
    "project_id" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,

    CONSTRAINT "synced_commit_pkey" PRIMARY KEY ("project_id","hash")
);

CREATE TABLE "figures" (
    "project_id" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    "release" TEXT NOT NULL,
    "requirements" INTEGER NOT NULL,
    "covered" INTEGER NOT NULL,
    "use_cases" INTEGER NOT NULL,
    "ready" INTEGER NOT NULL,

    CONSTRAINT "figures_pkey" PRIMARY KEY ("project_id","revision")
);
