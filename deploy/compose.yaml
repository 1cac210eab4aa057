# Meander behind Caddy, on PostgreSQL. docs/server.md says how to begin.
name: meander

services:
  meander:
    build: { context: .., dockerfile: deploy/Containerfile }
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    environment:
      MEANDER_SERVER_PUBLIC_URL: https://${DOMAIN:?set DOMAIN in .env}
      MEANDER_SERVER_DATABASE_URL: postgres://meander:${DATABASE_PASSWORD:?set DATABASE_PASSWORD in .env}@postgres/meander?sslmode=disable
      MEANDER_SERVER_TRUSTED_PROXIES: '["172.30.7.0/24"]'
      MEANDER_SERVER_SMTP__URL: ${SMTP_URL:?set SMTP_URL in .env}
      MEANDER_SERVER_SMTP__FROM: Meander <no-reply@${DOMAIN}>
    volumes: [data:/data, endings:/data.endings]
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    configs:
      - { source: role, target: /docker-entrypoint-initdb.d/role.sql }
    volumes: [database:/var/lib/postgresql]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 2s
      retries: 30

  caddy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from ${DOMAIN} --to meander:8080
    ports: ["80:80", "443:443"]
    volumes: [certificates:/data]

configs:
  # No superuser, as row-level security passes one by.
  role:
    content: |
      CREATE ROLE meander LOGIN PASSWORD '${DATABASE_PASSWORD}';
      CREATE DATABASE meander OWNER meander;

networks:
  default:
    ipam:
      config: [{ subnet: 172.30.7.0/24 }]

volumes:
  data:
  endings:
  database:
  certificates:
