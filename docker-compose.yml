# Postgres and the server, on the example or on the repository that TRK_REPO names:
#
#   docker compose run --rm trk token create me --all-projects --role admin
#   TRK_REPO=~/my-repo TRK_PROJECT=mine docker compose up
#
# Then open http://localhost:4000 and sign in with the token.
services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: trk
      POSTGRES_PASSWORD: ${TRK_POSTGRES_PASSWORD:-trk}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, trk]
      interval: 2s
      retries: 30

  trk:
    build: .
    restart: unless-stopped
    command: [serve, /repo, --project, '${TRK_PROJECT:-atlas}']
    ports: ['${TRK_PUBLISH:-127.0.0.1:4000}:4000']
    environment:
      TRK_DATABASE_URL: postgresql://trk@postgres/trk
      # Not in the URL, which a password with a / or a # would break.
      PGPASSWORD: ${TRK_POSTGRES_PASSWORD:-trk}
      TRK_LIMITS: ${TRK_LIMITS:-}
      TRK_ORIGIN: ${TRK_ORIGIN:-}
    volumes: ['${TRK_REPO:-./examples/atlas}:/repo:ro']
    healthcheck:
      test:
        [CMD, node, -e, "fetch('http://127.0.0.1:4000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 5s
      # The first sync of a large repository comes before it is ready.
      start_period: 5m
    # As process 1, trk would ignore a signal that comes before it is serving.
    init: true
    stop_grace_period: 25s
    depends_on:
      postgres: { condition: service_healthy }

volumes:
  postgres:
