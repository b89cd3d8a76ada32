CREATE TABLE "project" (
    "id" SERIAL NOT NULL,
    "slug" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "directory" TEXT,
    "sync_count" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "project_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "project_slug_key" ON "project" ("slug");

CREATE TABLE "commit" (
    "project_id" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    "actor" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "summary" TEXT NOT NULL,
    "git_commit" TEXT,
    CONSTRAINT "commit_pkey" PRIMARY KEY ("project_id", "revision"),
    CONSTRAINT "commit_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "project" ("id")
        ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "baseline" (
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    CONSTRAINT "baseline_pkey" PRIMARY KEY ("project_id", "name"),
    CONSTRAINT "baseline_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "project" ("id")
        ON DELETE CASCADE ON UPDATE CASCADE
);

-- Text as search sees it: without accents, and with paths and keys split into their words. It is cut so that
-- no body can pass the size limit of a tsvector.
CREATE FUNCTION "trk_searchable"("text" TEXT) RETURNS TEXT
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
    RETURN translate(
        left(regexp_replace(normalize("text", NFKD), U&'[\0300-\036F]', '', 'g'), 200000),
        '/\.:#_@<>&-', '           '
    );

-- Keys are compared byte by byte (COLLATE "C"), which is faster and the same on every server.
CREATE TABLE "item" (
    "project_id" INTEGER NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "status" TEXT,
    "phase" TEXT,
    "fields" JSONB NOT NULL,
    "body" TEXT,
    "body_digest" TEXT,
    "wording_digest" TEXT,
    "version" INTEGER NOT NULL,
    "path" TEXT,
    "line" INTEGER,
    "wanted_key" TEXT,
    "implied" BOOLEAN NOT NULL,
    "basis" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    "words" tsvector GENERATED ALWAYS AS (
        setweight(to_tsvector('english', "trk_searchable"(left("title", 10000) || ' ' || "key")), 'A') ||
        to_tsvector('english', "trk_searchable"(coalesce("body", '')))
    ) STORED,
    CONSTRAINT "item_pkey" PRIMARY KEY ("project_id", "key", "until")
);
CREATE INDEX "item_project_id_since_idx" ON "item" ("project_id", "since");
CREATE INDEX "item_project_id_until_idx" ON "item" ("project_id", "until");
CREATE INDEX "item_words_idx" ON "item" USING GIN ("words");

CREATE TABLE "link" (
    "project_id" INTEGER NOT NULL,
    "from_key" TEXT COLLATE "C" NOT NULL,
    "type" TEXT COLLATE "C" NOT NULL,
    "to_key" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "origins" JSONB NOT NULL,
    "basis" JSONB,
    CONSTRAINT "link_pkey" PRIMARY KEY ("project_id", "from_key", "type", "to_key", "until")
);
CREATE INDEX "link_project_id_since_idx" ON "link" ("project_id", "since");
CREATE INDEX "link_project_id_until_idx" ON "link" ("project_id", "until");

CREATE TABLE "run" (
    "project_id" INTEGER NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "subject" TEXT COLLATE "C" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "passed" BOOLEAN,
    "metrics" JSONB NOT NULL,
    "definition" TEXT,
    "failures" JSONB NOT NULL,
    "path" TEXT,
    CONSTRAINT "run_pkey" PRIMARY KEY ("project_id", "id", "until")
);
CREATE INDEX "run_project_id_since_idx" ON "run" ("project_id", "since");
CREATE INDEX "run_project_id_until_idx" ON "run" ("project_id", "until");

CREATE TABLE "file_report" (
    "project_id" INTEGER NOT NULL,
    "path" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "findings" JSONB NOT NULL,
    "confirmations" JSONB NOT NULL,
    "renames" JSONB NOT NULL,
    CONSTRAINT "file_report_pkey" PRIMARY KEY ("project_id", "path", "until")
);
CREATE INDEX "file_report_project_id_since_idx" ON "file_report" ("project_id", "since");
CREATE INDEX "file_report_project_id_until_idx" ON "file_report" ("project_id", "until");

CREATE TABLE "file" (
    "project_id" INTEGER NOT NULL,
    "path" TEXT COLLATE "C" NOT NULL,
    "fingerprint" TEXT NOT NULL,
    CONSTRAINT "file_pkey" PRIMARY KEY ("project_id", "path")
);
