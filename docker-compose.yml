# Put the two passwords and the two tokens in .env: docs/operations.md shows how.
name: netrel

x-netrel: &netrel
  build: .
  init: true
  restart: unless-stopped
  environment: &environment
    NETREL_NEO4J_URI: bolt://neo4j:7687
    NETREL_NEO4J_BROWSER_URL: http://127.0.0.1:7474/browser/
    NETREL_NEO4J_PASSWORD: ${NETREL_NEO4J_PASSWORD:?set it in .env}
    NETREL_REDIS_URL: redis://:${NETREL_REDIS_PASSWORD:?set it in .env}@redis:6379/0
    # An empty value stands for the default.
    NETREL_POLL_SECONDS: ${NETREL_POLL_SECONDS:-}
    NETREL_OVERDUE_SECONDS: ${NETREL_OVERDUE_SECONDS:-}
    NETREL_DEBOUNCE_SECONDS: ${NETREL_DEBOUNCE_SECONDS:-}
    NETREL_LEASE_SECONDS: ${NETREL_LEASE_SECONDS:-}
    NETREL_LOCK_SECONDS: ${NETREL_LOCK_SECONDS:-}
    NETREL_MAX_ATTEMPTS: ${NETREL_MAX_ATTEMPTS:-}
    NETREL_HISTORY_LIMIT: ${NETREL_HISTORY_LIMIT:-}
    NETREL_UNDO_DAYS: ${NETREL_UNDO_DAYS:-}
    NETREL_TRANSACTION_LIMIT: ${NETREL_TRANSACTION_LIMIT:-}
    NETREL_WORKER_THREADS: ${NETREL_WORKER_THREADS:-}
    NETREL_MAX_UPLOAD_MB: ${NETREL_MAX_UPLOAD_MB:-}
    NETREL_MAX_QUEUED_JOBS: ${NETREL_MAX_QUEUED_JOBS:-}
  volumes:
    - kernels:/home/netrel/kernels
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    stop_grace_period: 1m
    environment:
      NEO4J_AUTH: neo4j/${NETREL_NEO4J_PASSWORD:?set it in .env}
      NEO4J_server_memory_heap_max__size: ${NETREL_NEO4J_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${NETREL_NEO4J_PAGE_CACHE:-1g}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j:/data
    healthcheck:
      test: ["CMD-SHELL", "cypher-shell -u neo4j -p \"$${NEO4J_AUTH#neo4j/}\" 'RETURN 1'"]
      interval: 10s
      timeout: 20s
      start_period: 2m

  # Neo4j holds every job and lost messages are sent again, so Redis needs no volume.
  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    command: ["redis-server", "--requirepass", "${NETREL_REDIS_PASSWORD:?set it in .env}", "--save", ""]
    environment:
      REDISCLI_AUTH: ${NETREL_REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep PONG"]
      interval: 5s

  migrate:
    build: .
    command: ["netrel", "migrate"]
    environment: *environment
    depends_on:
      neo4j:
        condition: service_healthy

  # Scale with: docker compose up --detach --scale worker=4
  worker:
    <<: *netrel
    command: ["netrel", "worker"]
    healthcheck:
      test: ["CMD-SHELL", "netrel status --json | grep -q \"upkeep@$$(uname -n):\""]
      interval: 1m
      timeout: 30s
      start_period: 1m

  beat:
    <<: *netrel
    command: ["netrel", "beat"]

  api:
    <<: *netrel
    command: ["netrel", "serve", "--host", "0.0.0.0"]
    environment:
      <<: *environment
      NETREL_READ_TOKEN: ${NETREL_READ_TOKEN:?set it in .env}
      NETREL_WRITE_TOKEN: ${NETREL_WRITE_TOKEN:?set it in .env}
    ports:
      - 127.0.0.1:8750:8750
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8750/api/v1/ready')"]
      interval: 15s
      start_period: 1m

  # These two start with: docker compose --profile monitoring up --detach
  # Prometheus has no login, so it is not published. Grafana's Explore view queries it.
  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    secrets:
      - read_token
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    profiles: [monitoring]
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${NETREL_WRITE_TOKEN:?set it in .env}
      GF_PLUGINS_PREINSTALL_SYNC: yesoreyeram-infinity-datasource
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      NETREL_READ_TOKEN: ${NETREL_READ_TOKEN:?set it in .env}
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./monitoring/grafana:/etc/grafana/provisioning:ro
      - grafana:/var/lib/grafana

secrets:
  read_token:
    environment: NETREL_READ_TOKEN

volumes:
  neo4j:
  kernels:
  prometheus:
  grafana:
