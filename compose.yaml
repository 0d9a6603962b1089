# docker compose up --build; add --scale worker=3 for more workers. See docs/hosting.md.
x-neomort: &neomort
  build: .
  restart: unless-stopped
  depends_on: [redis]
  volumes: [data:/data]
  environment:
    NEOMORT_REDIS_URL: redis://redis:6379/0
    NEOMORT_FETCH_AT_START: "1"

services:
  web:
    <<: *neomort
    # For a proxy on this machine. "8050:8050" opens it to the network.
    ports: ["127.0.0.1:8050:8050"]

  worker:
    <<: *neomort
    command: [neomort, worker, --processes, "4"]
    healthcheck:
      disable: true

  # It holds pickles, so it must publish no port. Nothing in it needs to outlive a restart.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  data:
