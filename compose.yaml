# Mergelog on one machine. The first token comes before the first start: see docs/how-to/deploying.md.
name: mergelog

x-mergelog: &mergelog
  build: .
  environment:
    MERGELOG_DATABASE_URL: postgresql://mergelog:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/mergelog
    MERGELOG_LOG_FORMAT: json
  depends_on:
    postgres:
      condition: service_healthy
  healthcheck:
    # The image has no curl.
    test:
      - CMD
      - python
      - -c
      - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/readyz")
    interval: 10s
    timeout: 5s
    start_period: 60s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than the 20 seconds for which a process drains.
  stop_grace_period: 30s

services:
  api:
    <<: *mergelog
    command: [serve, --no-worker, --host, 0.0.0.0, --port, "8000"]
    # Loopback only, since tokens should cross a network only through a proxy that adds TLS.
    ports: ["127.0.0.1:8000:8000"]

  worker:
    <<: *mergelog
    command: [worker, --host, 127.0.0.1, --port, "8000"]

  postgres:
    image: postgres:18
    environment:
      POSTGRES_DB: mergelog
      POSTGRES_USER: mergelog
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      # Over TCP, which stays closed while a new database is being set up.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, mergelog]
      interval: 2s
      retries: 30
    volumes: ["database:/var/lib/postgresql"]
    shm_size: 256mb
    restart: unless-stopped

volumes:
  database:
