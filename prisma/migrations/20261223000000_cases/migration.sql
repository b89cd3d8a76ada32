ALTER TABLE "run" ADD COLUMN "cases" JSONB;
ALTER TABLE "file_report" ADD COLUMN "history" JSONB;
