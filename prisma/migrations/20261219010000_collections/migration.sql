-- Every text within a JSON value.
CREATE FUNCTION "trk_texts"("value" JSONB) RETURNS TEXT
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
    RETURN (
        SELECT coalesce(string_agg("found" #>> '{}', ' '), '')
        FROM jsonb_path_query("value", 'strict $.** ? (@.type() == "string")') AS "found"
    );

-- The instant that a text in ISO 8601 names, or null for any other text. A day begins at midnight UTC.
CREATE FUNCTION "trk_instant"("written" TEXT) RETURNS TIMESTAMPTZ
    LANGUAGE plpgsql STABLE STRICT SET timezone = 'UTC' AS $$
BEGIN
    RETURN CASE WHEN "written" ~ '^\d{4}-\d\d-\d\d(T|$)' THEN "written"::timestamptz END;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$;

-- Search takes in the fields of items that have a type.
ALTER TABLE "item" ADD COLUMN "conformance" JSONB, DROP COLUMN "words";
ALTER TABLE "item" ADD COLUMN "words" tsvector GENERATED ALWAYS AS (
    setweight(to_tsvector('english', "trk_searchable"(left("title", 10000) || ' ' || "key")), 'A') ||
    to_tsvector('english', "trk_searchable"(
        CASE WHEN "conformance" IS NULL THEN '' ELSE "trk_texts"("fields") || ' ' END || coalesce("body", '')
    ))
) STORED;
CREATE INDEX "item_words_idx" ON "item" USING GIN ("words");

CREATE TABLE "placement" (
    "project_id" INTEGER NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "collection" TEXT COLLATE "C" NOT NULL,
    "item" TEXT COLLATE "C" NOT NULL,
    "x" DOUBLE PRECISION NOT NULL,
    "y" DOUBLE PRECISION NOT NULL,
    "width" DOUBLE PRECISION NOT NULL,
    "height" DOUBLE PRECISION NOT NULL,
    "z_index" INTEGER NOT NULL,
    "display" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    "area" box GENERATED ALWAYS AS (box(point("x", "y"), point("x" + "width", "y" + "height"))) STORED,
    CONSTRAINT "placement_pkey" PRIMARY KEY ("project_id", "id", "until")
);
CREATE INDEX "placement_project_id_since_idx" ON "placement" ("project_id", "since");
CREATE INDEX "placement_project_id_until_idx" ON "placement" ("project_id", "until");
CREATE INDEX "placement_project_id_collection_item_idx" ON "placement" ("project_id", "collection", "item");
CREATE INDEX "placement_area_idx" ON "placement" USING GIST ("area");

CREATE TABLE "indexed_value" (
    "project_id" INTEGER NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "field" TEXT COLLATE "C" NOT NULL,
    "since" INTEGER NOT NULL,
    "until" INTEGER NOT NULL,
    "text" TEXT COLLATE "C",
    "number" DOUBLE PRECISION,
    CONSTRAINT "indexed_value_pkey" PRIMARY KEY ("project_id", "key", "field", "until")
);
CREATE INDEX "indexed_value_project_id_field_text_idx" ON "indexed_value" ("project_id", "field", "text");
CREATE INDEX "indexed_value_project_id_field_number_idx" ON "indexed_value" ("project_id", "field", "number");

CREATE TABLE "blob" (
    "project_id" INTEGER NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "media_type" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,
    CONSTRAINT "blob_pkey" PRIMARY KEY ("project_id", "hash")
);

CREATE TABLE "operation" (
    "project_id" INTEGER NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "status" TEXT NOT NULL,
    "done" INTEGER NOT NULL,
    "total" INTEGER NOT NULL,
    "message" TEXT NOT NULL,
    "outcome" JSONB,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "operation_pkey" PRIMARY KEY ("project_id", "id")
);
