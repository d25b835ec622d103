name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  maven:
    name: ${{ matrix.name }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: Checks and tests
            run: .ci/run
          - name: Testcontainers
            run: mvn --batch-mode -Dquick -pl testkit -am test -Dtest=RedisExtensionTest -Dsluice.test.redis=container
          - name: Artifacts
            run: scripts/check-artifacts
          - name: A project outside the checkout
            run: scripts/check-consumer
          - name: The API guard
            run: scripts/check-api-guard
    steps:
      - uses: actions/checkout@v4
        with:
          # The comparison of APIs and the tests beside the release build a released commit.
          fetch-depth: 0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "17"
          cache: maven
      - run: ${{ matrix.run }}

  shell:
    name: Shell scripts
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: shellcheck -x sluice .ci/* benchmarks/run docker/* scripts/api-baseline scripts/released-jar scripts/check-* scripts/common.sh

  docker:
    name: Docker
    runs-on: ubuntu-latest
    timeout-minutes: 20
    env:
      SLUICE_DASHBOARD_PASSWORD: only-for-this-check
    steps:
      - uses: actions/checkout@v4
      - name: Compose serves a pushed job to those who sign in
        run: |
          docker compose up --build --wait
          docker compose exec -T dashboard sluice push greetings hello
          test "$(curl -s -o /dev/null -w '%{http_code}' 127.0.0.1:8080/api/queues)" = 401
          curl -fsS -u "admin:$SLUICE_DASHBOARD_PASSWORD" 127.0.0.1:8080/api/queues | grep greetings
      - name: The image alone keeps its data in a volume
        run: |
          docker build -t sluice .
          start() {
            docker run -d --name alone -e SLUICE_DASHBOARD_PASSWORD -v data:/data sluice
            timeout 90 sh -c 'until docker exec alone sluice-healthy; do sleep 1; done'
          }
          start
          docker exec alone sluice push greetings hello
          docker stop alone && docker rm alone
          start
          test "$(docker exec alone sluice peek greetings --payload)" = hello
      - if: failure()
        run: docker compose logs; docker logs alone
