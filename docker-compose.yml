# Postgres and the server, on the example or on the repository that TRK_REPO names:
#
#   TRK_REPO=~/my-repo docker compose up      then open http://localhost:4000/graphql
#
# trk listens only on loopback, which a published port cannot reach, so the server shares the host's network.
services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: trk
      POSTGRES_PASSWORD: ${TRK_POSTGRES_PASSWORD:-trk}
    ports: ['127.0.0.1:54329:5432']
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, trk]
      interval: 2s
      retries: 30

  trk:
    build: .
    command: [serve, /repo, --project, '${TRK_PROJECT:-atlas}']
    network_mode: host
    environment:
      TRK_DATABASE_URL: postgresql://trk:${TRK_POSTGRES_PASSWORD:-trk}@127.0.0.1:54329/trk
    volumes: ['${TRK_REPO:-./examples/atlas}:/repo:ro']
    depends_on:
      postgres: { condition: service_healthy }

volumes:
  postgres:
