-- Old versions have a text index of their own, so that a search of the present does not pass over them.
DROP INDEX "item_words_idx";
CREATE INDEX "item_words_idx" ON "item" USING GIN ("words") WHERE "until" = 2147483647;
CREATE INDEX "item_past_words_idx" ON "item" USING GIN ("words") WHERE "until" < 2147483647;

-- A version stays in the first until a vacuum. The usual setting would wait for a fifth of all history to change.
ALTER TABLE "item" SET (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 500);

-- The same text, ten times sooner: ASCII has no accents to remove, and `translate` is slow. Without STRICT it is inlined.
CREATE OR REPLACE FUNCTION "trk_searchable"("text" TEXT) RETURNS TEXT
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
        left(CASE WHEN octet_length("text") = length("text") THEN "text"
                  ELSE regexp_replace(normalize("text", NFKD), U&'[\0300-\036F]', '', 'g') END, 200000),
        '/', ' '), '\', ' '), '.', ' '), ':', ' '), '#', ' '), '_', ' '), '@', ' '), '<', ' '), '>', ' '), '&', ' '), '-', ' ');
