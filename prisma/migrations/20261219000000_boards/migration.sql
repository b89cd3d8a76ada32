CREATE TABLE "board_event" (
    "project_id" INTEGER NOT NULL,
    "board_id" TEXT COLLATE "C" NOT NULL,
    "event_id" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    "text" TEXT NOT NULL,
    CONSTRAINT "board_event_pkey" PRIMARY KEY ("project_id", "board_id", "event_id"),
    CONSTRAINT "board_event_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "project" ("id")
        ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "board_snapshot" (
    "project_id" INTEGER NOT NULL,
    "board_id" TEXT COLLATE "C" NOT NULL,
    "event_id" INTEGER NOT NULL,
    "state" TEXT NOT NULL,
    CONSTRAINT "board_snapshot_pkey" PRIMARY KEY ("project_id", "board_id"),
    CONSTRAINT "board_snapshot_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "project" ("id")
        ON DELETE CASCADE ON UPDATE CASCADE
);
