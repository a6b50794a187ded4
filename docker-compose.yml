# Put DATABASE_PASSWORD and ADMIN_PASSWORD in a file named .env, then: docker compose up -d --scale worker=4
# docs/admins/deployment.md has the rest.
name: sudija

x-confined: &confined
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-settings: &settings
  SUDIJA_DATABASE_URL: postgresql://sudija@database/sudija
  # Not in the URL, where some characters would need escaping.
  PGPASSWORD: ${DATABASE_PASSWORD:?put DATABASE_PASSWORD in .env}
  # A container that is not privileged may make neither user namespaces nor cgroups.
  SUDIJA_SANDBOX: landlock
  SUDIJA_CGROUPS: "off"
  SUDIJA_LOG_FORMAT: json

services:
  database:
    image: postgres:15
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: sudija
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?put DATABASE_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that only sets up a new database does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sudija]
      interval: 5s
      start_period: 1m
    restart: unless-stopped

  migrate:
    <<: *confined
    command: [sudija, migrate]
    environment:
      <<: *settings
      SUDIJA_ADMIN_PASSWORD: ${ADMIN_PASSWORD:?put ADMIN_PASSWORD in .env}
    volumes:
      - web:/var/lib/sudija
    depends_on:
      database:
        condition: service_healthy

  web:
    <<: *confined
    command: [sudija, serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    environment:
      <<: *settings
      SUDIJA_TRUSTED_PROXIES: ${TRUSTED_PROXIES:-}
    ports:
      - "${WEB_ADDRESS:-127.0.0.1:8000}:8000"
    ulimits:
      nofile: 65536
    volumes:
      - web:/var/lib/sudija
    healthcheck:
      test:
        - CMD
        - python3
        - -c
        - |
          from http.client import HTTPConnection
          web = HTTPConnection("127.0.0.1", 8000)
          web.request("GET", "/healthz")
          raise SystemExit(web.getresponse().status != 200)
      interval: 15s
      timeout: 10s
      start_period: 3m
    depends_on:
      migrate:
        condition: service_completed_successfully
    restart: unless-stopped

  worker:
    <<: *confined
    command: [sudija, worker]
    environment: *settings
    volumes:
      # Each worker has a cache of its own.
      - /var/lib/sudija
      # Here they see which cores the others have claimed.
      - cores:/run/sudija-cores
    healthcheck:
      test: [CMD, sudija, worker-health]
      interval: 1m
      timeout: 30s
      start_period: 3m
    depends_on:
      migrate:
        condition: service_completed_successfully
    restart: unless-stopped

volumes:
  cores:
  database:
  web:
