# Postgres and the server, on the example or on the repository that TRK_REPO names:
#
#   docker compose run --rm trk token create me --all-projects --role admin
#   TRK_REPO=~/my-repo TRK_PROJECT=mine docker compose up
#
# Then open http://localhost:4000 and sign in with the token.
services:
  postgres:
    image: postgres:18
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
    command: [serve, /repo, --project, '${TRK_PROJECT:-atlas}', --host, 0.0.0.0]
    ports: ['${TRK_PUBLISH:-127.0.0.1:4000}:4000']
    environment:
      TRK_DATABASE_URL: postgresql://trk:${TRK_POSTGRES_PASSWORD:-trk}@postgres/trk
    volumes: ['${TRK_REPO:-./examples/atlas}:/repo:ro']
    stop_grace_period: 25s
    depends_on:
      postgres: { condition: service_healthy }

volumes:
  postgres:
