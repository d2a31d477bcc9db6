# FACET_TOKEN=... POSTGRES_PASSWORD=... docker compose --file deploy/compose.yaml up --build
name: facet

x-facet: &facet
  image: facet:0.3.0
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    postgres: {condition: service_healthy}

x-environment: &environment
  FACET_FULL_TOKENS: ${FACET_TOKEN:?give a token of 16 characters or more}
  FACET_DATABASE_URL: jdbc:postgresql://postgres/facet
  FACET_DATABASE_USER: facet
  FACET_DATABASE_PASSWORD: ${POSTGRES_PASSWORD:?give a password}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: facet
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?give a password}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, facet]
      interval: 2s
      retries: 30

  api:
    <<: *facet
    build: .
    environment:
      <<: *environment
      FACET_ROLE: api
    ports:
      - 127.0.0.1:7410:7410
      - 127.0.0.1:7411:7411

  worker:
    <<: *facet
    # The API server's build makes the image.
    pull_policy: never
    environment:
      <<: *environment
      FACET_ROLE: worker

volumes:
  data:
