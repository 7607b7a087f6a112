# Copy env.example to .env and fill it in. docs/administrators/install.md has the steps.
name: coordination

x-application: &application
  image: coordination
  pull_policy: never
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    COORDINATION_URL: ${COORDINATION_URL:?set it in .env}
    DATABASE_URL: postgres://coordination:${POSTGRES_PASSWORD:?set it in .env}@postgres/coordination
    REDIS_URL: redis://redis/0
    # The port is published to this machine alone, and Docker hides the proxy's address.
    COORDINATION_PROXY: "*"
  volumes:
    - data:/data
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked
  interval: 1m
  timeout: 30s
  start_period: 2m

services:
  migrate:
    <<: *application
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [coordination, init]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *application
    command: [coordination, serve, --bind, 0.0.0.0, --port, "8000"]
    stop_grace_period: 2m
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/login/')"]

  worker:
    <<: *application
    command: [celery, -A, coordination.site, worker, --concurrency, "2"]
    stop_grace_period: 2m
    healthcheck:
      <<: *checked
      test: [CMD-SHELL, 'celery -A coordination.site inspect ping --timeout 10 --destination "celery@$$(hostname)"']

  beat:
    <<: *application
    command: [celery, -A, coordination.site, beat]
    healthcheck:
      <<: *checked
      # Beat has nothing to ask. It works if sweeps keep happening.
      test:
        - CMD
        - django-admin
        - shell
        - --settings=coordination.site.settings
        - --no-imports
        - --command
        - |
          from django.utils.timezone import now
          from coordination.site.health import sweep_stopped
          raise SystemExit(sweep_stopped(now()) or 0)

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: coordination
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, coordination]
      interval: 5s

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: [redis-server, --save, ""]  # the database holds every timer, so there is nothing to keep
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
