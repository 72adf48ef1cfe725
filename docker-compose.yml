# Put INCERTA_DB_PASSWORD in a file named .env, then: docker compose up
services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: incerta
      POSTGRES_PASSWORD: ${INCERTA_DB_PASSWORD:?Set INCERTA_DB_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "incerta"]
      interval: 5s
      retries: 20

  app:
    build: .
    restart: unless-stopped
    command: ["incerta", "serve", "--host", "0.0.0.0", "--port", "8000"]
    depends_on:
      database:
        condition: service_healthy
    environment:
      DATABASE_URL: postgres://incerta@database/incerta
      # Apart from the address, so that the password may hold any character.
      PGPASSWORD: ${INCERTA_DB_PASSWORD:?Set INCERTA_DB_PASSWORD in .env}
      INCERTA_ALLOWED_HOSTS: ${INCERTA_ALLOWED_HOSTS:-}
      INCERTA_BEHIND_TLS_PROXY: ${INCERTA_BEHIND_TLS_PROXY:-0}
    ports:
      - "${INCERTA_LISTEN:-127.0.0.1:8000}:8000"
    volumes:
      - data:/data
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      start_period: 60s

volumes:
  database:
  data:
