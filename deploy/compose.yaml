# propwatch for a fleet, on one machine. docs/grafana.md describes it.
#
#   cd deploy && ./make-env && docker compose --profile demo up --build -d

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-propwatch: &propwatch
  <<: *service
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  kafka:
    <<: *service
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: STACK://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: STACK://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: STACK:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: STACK
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # A lone broker has no replica to fall back on, so it must reach the disk before it answers.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    stop_grace_period: 1m
    healthcheck:
      test:
        - CMD
        - /opt/kafka/bin/kafka-broker-api-versions.sh
        - --bootstrap-server
        - kafka:19092
      interval: 20s
      timeout: 15s
      retries: 6
      start_period: 60s

  influxdb:
    <<: *service
    image: influxdb:2.9.1
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_ORG: propwatch
      DOCKER_INFLUXDB_INIT_BUCKET: propwatch
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_ADMIN_PASSWORD:?run ./make-env first}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${PROPWATCH_INFLUX_TOKEN:?run ./make-env first}
      INFLUX_READER_PASSWORD: ${INFLUX_READER_PASSWORD:?run ./make-env first}
      INFLUXD_REPORTING_DISABLED: "true"
    ports: ["127.0.0.1:8086:8086"]
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
      - ./influxdb:/docker-entrypoint-initdb.d:ro
    healthcheck:
      test: [CMD, influx, ping, --host, "http://127.0.0.1:8086"]
      interval: 10s
      timeout: 5s
      retries: 6
      start_period: 60s

  grafana:
    <<: *service
    image: grafana/grafana:12.4.15
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?run ./make-env first}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run ./make-env first}
      GF_SERVER_ROOT_URL: ${GRAFANA_URL:-http://localhost:3000/}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/propwatch/dashboards/fleet.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      INFLUX_READER_PASSWORD: ${INFLUX_READER_PASSWORD:?run ./make-env first}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ../dashboards/generated/alerting:/etc/grafana/provisioning/alerting:ro
      - ../dashboards/generated/dashboards:/etc/propwatch/dashboards:ro
    depends_on:
      influxdb: { condition: service_healthy }
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 10s
      timeout: 5s
      retries: 6
      start_period: 60s

  # The image's own health check asks serve and the workers for /healthz on port 8000.
  serve:
    <<: *propwatch
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      PROPWATCH_KAFKA: kafka:19092
      PROPWATCH_TOKENS: ${PROPWATCH_TOKEN:?run ./make-env first} ${PROPWATCH_TOKENS:-}
      PROPWATCH_PUBLIC_URL: ${PROPWATCH_PUBLIC_URL:-http://localhost:8000}
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      kafka: { condition: service_healthy }

  worker:
    <<: *propwatch
    command: [worker, --host, 0.0.0.0, --port, "8000"]
    environment:
      PROPWATCH_KAFKA: kafka:19092
      PROPWATCH_INFLUX_URL: http://influxdb:8086
      PROPWATCH_INFLUX_ORG: propwatch
      PROPWATCH_INFLUX_BUCKET: propwatch
      PROPWATCH_INFLUX_TOKEN: ${PROPWATCH_INFLUX_TOKEN:?run ./make-env first}
      PROPWATCH_NOTIFY: ${PROPWATCH_NOTIFY:-}
      PROPWATCH_PUBLIC_URL: ${PROPWATCH_PUBLIC_URL:-http://localhost:8000}
    # Each worker takes a folder of its own in the volume.
    volumes: ["workers:/data"]
    stop_grace_period: 30s
    deploy:
      replicas: ${WORKERS:-2}
    depends_on:
      kafka: { condition: service_healthy }
      influxdb: { condition: service_healthy }

  # Six simulated ships. It runs only on request, so that they never join a real fleet by mistake.
  demo:
    <<: *propwatch
    profiles: [demo]
    command: [send, --demo]
    environment:
      PROPWATCH_URL: http://serve:8000
      PROPWATCH_TOKEN: ${PROPWATCH_TOKEN:?run ./make-env first}
    healthcheck:
      disable: true
    depends_on:
      serve: { condition: service_healthy }

volumes:
  kafka:
  influxdb:
  influxdb-config:
  grafana:
  workers:
