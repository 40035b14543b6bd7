// Two places that must agree, and images that must get what they expect: what is found, and its harmless twins.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { onDisk } from "../../harness";
import { check } from "./run";

const stack = (services, files = {}, top = {}) => ({ "compose.yaml": stringify({ services, ...top }), ...files });
const app = (environment, more = {}) => ({ image: "a", environment, ...more });
const image = (name, environment = {}, more = {}) => ({ image: name, environment, ...more });
const postgres = (environment = {}, more = {}) =>
  image(
    "postgres:17",
    { POSTGRES_USER: "shop", POSTGRES_PASSWORD: "pear", POSTGRES_DB: "orders", ...environment },
    more,
  );
const mysql = (environment = {}, more = {}) => image("mysql:8", { MYSQL_ROOT_PASSWORD: "plum", ...environment }, more);
const mongo = image("mongo", { MONGO_INITDB_ROOT_USERNAME: "shop", MONGO_INITDB_ROOT_PASSWORD: "pear" });
const redis = (command, environment = {}) => image("redis:8", environment, { command });
/** A client with these variables, and its server. */
const pair = (environment, db: object = postgres(), more = {}, files = {}) =>
  stack({ web: app(environment, more), db }, files);
const alone = (web, files = {}, top = {}) => stack({ web }, files, top);
const built = (dockerfile, more, files = {}) => alone({ build: ".", ...more }, { Dockerfile: dockerfile, ...files });
const needsDb = { depends_on: ["db"] };
const WRONG = "postgres://shop:fig@db/orders";
const secrets = { secrets: { pw: { file: "pw" } } };

const tagged = { image: "a:${TAG:-0}" };
const scripted = (script, files = {}) => alone(tagged, { ".env": "TAG=1", "up.sh": script, ...files });
const sourced = (text, scripts: object = { "a.sh": ". ./.env" }) =>
  alone(app({}, { env_file: ".env" }), { ".env": text, ...scripts });

const RULES = {
  "login-mismatch": {
    found: {
      "a URL": pair({ U: WRONG }),
      "related names": pair({ DB_HOST: "db", DB_USERNAME: "shop", DB_PASS: "fig" }),
      "names with no separator": pair({ PGHOST: "db", PGUSER: "shop", PGPASSWORD: "fig" }),
      "names with no user": pair({ DB_HOST: "db", DB_PASSWORD: "fig" }),
      "an empty password": pair({ DB_HOST: "db", DB_USER: "root", DB_PASSWORD: "" }, mysql()),
      "a JDBC URL with names beside it": pair({
        DS_URL: "jdbc:postgresql://db/orders",
        DS_USERNAME: "shop",
        DS_PASSWORD: "fig",
      }),
      "the query of a URL": pair({ U: "jdbc:postgresql://db/orders?user=shop&password=fig" }),
      "pairs between semicolons": pair({ C: "Server=db;Database=orders;User Id=shop;Password=fig" }),
      "pairs between spaces": pair({ C: "host=db user=shop password='fig'" }),
      "the form of Go's drivers": pair({ C: "root:fig@tcp(db:3306)/mysql" }, mysql()),
      "a command": pair({}, postgres(), { command: ["run", `--db=${WRONG}`] }),
      "an alias": pair(
        { U: WRONG.replace("@db", "@pg") },
        postgres({}, { networks: { default: { aliases: ["pg"] } } }),
      ),
      "a container name": pair({ U: WRONG.replace("@db", "@pg") }, postgres({}, { container_name: "pg" })),
      "a link": pair({ U: WRONG.replace("@db", "@pg") }, postgres(), { links: ["db:pg"] }),
      "a shared network": pair({ U: WRONG.replace("@db", "@localhost") }, postgres(), { network_mode: "service:db" }),
      "the host's network": pair(
        { U: WRONG.replace("@db", "@localhost:5440") },
        postgres({}, { ports: ["5440:5432"] }),
        { network_mode: "host" },
      ),
      "a server with flags": pair({ U: WRONG }, postgres({}, { command: "postgres -c fsync=off" })),
      "a server that is built": pair(
        { U: WRONG },
        { build: "." },
        {},
        { Dockerfile: "FROM postgres\nENV POSTGRES_USER=shop POSTGRES_PASSWORD=pear\n" },
      ),
      "the name that MariaDB prefers": pair(
        { U: "mysql://root:plum@db" },
        image("mariadb", { MARIADB_ROOT_PASSWORD: "fig", MYSQL_ROOT_PASSWORD: "plum" }),
      ),
      "the default of RabbitMQ": pair({ U: "amqp://guest:fig@db/" }, image("rabbitmq")),
      "the flag of Redis": pair({ REDIS_HOST: "db", REDIS_PASSWORD: "fig" }, redis("redis-server --requirepass pear")),
      "a URL with no password": pair({ U: "redis://db:6379/0" }, redis("--requirepass pear")),
      "another database": pair({ U: "postgres://shop:pear@db/shop" }),
      "the default database of WordPress": stack({
        web: image("wordpress", {
          WORDPRESS_DB_HOST: "db:3306",
          WORDPRESS_DB_USER: "root",
          WORDPRESS_DB_PASSWORD: "plum",
        }),
        db: mysql({ MYSQL_DATABASE: "blog" }),
      }),
      "a login to another database than admin": pair({ U: "mongodb://shop:pear@db/orders" }, mongo),
    },
    noted: {
      "another user": pair({ U: "postgres://ann:fig@db/orders" }),
      "a database where none is chosen": pair({ U: "mysql://root:plum@db/shop" }, mysql()),
    },
    quiet: {
      "the same login": pair({ U: "postgres://shop:pear@db:5432/orders?sslmode=disable" }),
      "a password that is percent-encoded": pair(
        { U: "postgres://shop:p%40r@db/postgres" },
        postgres({ POSTGRES_PASSWORD: "p@r" }),
      ),
      "a server elsewhere": pair({ U: WRONG.replace("@db", "@db.example.com") }),
      "a server that trusts all": pair({ U: WRONG }, postgres({ POSTGRES_HOST_AUTH_METHOD: "trust" })),
      "a password in a file": pair({ U: WRONG }, postgres({ POSTGRES_PASSWORD: "", POSTGRES_PASSWORD_FILE: "/pw" })),
      "a client's password in a file": pair({
        DB_HOST: "db",
        DB_USER: "shop",
        DB_PASSWORD: "",
        DB_PASSWORD_FILE: "/pw",
      }),
      "a variable that is not set": pair({ U: WRONG }, postgres({ POSTGRES_PASSWORD: "a${A}" })),
      "an assumed variable": pair(
        { U: WRONG },
        postgres({ POSTGRES_PASSWORD: "${A}" }),
        {},
        { ".composenv.yaml": "version: 1\nassume: [A]\n" },
      ),
      "an entry point of its own": pair({ U: WRONG }, postgres({}, { entrypoint: "start" })),
      "a script that may create more": pair(
        { U: "postgres://shop:pear@db/shop" },
        postgres({}, { volumes: ["./s:/docker-entrypoint-initdb.d"] }),
      ),
      "a backup of all databases": pair({ DB_HOST: "db", DB_USER: "shop", DB_NAME: "all" }),
      "a password for the container's shell": pair({ U: "postgres://shop:$$P@db/orders" }),
      "a password under another name": pair({ U: "redis://db", AUTH: "pear" }, redis("--requirepass pear")),
      "a login that names admin": pair({ U: "mongodb://shop:pear@db/orders?authSource=admin" }, mongo),
      "a label": pair({}, postgres(), { labels: { a: WRONG } }),
    },
  },
  "wrong-address": {
    found: {
      "a port that the image does not have": pair({ U: "postgres://db:3306/orders" }),
      "the usual port of a server that moved": pair({ U: "postgres://db/orders" }, postgres({ PGPORT: "5440" })),
      "a port that a flag moved": pair({ DB_HOST: "db", DB_PORT: "5432" }, postgres({}, { command: "-p 5440" })),
      "the port that a program had before": pair(
        { API: "http://db:3000" },
        app({ PORT: "${P:-3000}" }),
        {},
        { ".env": "P=3100" },
      ),
      "a published port in a connection string": pair(
        { C: "Server=db,1444;User=sa" },
        app({}, { ports: ["1444:1433"] }),
      ),
      "a service in another network": stack(
        { web: app({ DB_HOST: "db" }, { networks: ["n"] }), db: postgres() },
        {},
        { networks: { n: null } },
      ),
      "a name in the host's network": pair({ DB_HOST: "db" }, postgres(), { network_mode: "host" }),
      "a service that borrows a network": stack({
        web: app({ API: "http://db" }),
        db: app({}, { network_mode: "service:vpn" }),
        vpn: app({}),
      }),
      "localhost for a service that no browser reaches": pair(
        { API: "http://localhost:8000" },
        app({ PORT: "8000" }),
        needsDb,
      ),
      "localhost under a name for the server side": pair(
        { INTERNAL_API: "http://localhost:8000" },
        app({}, { ports: ["8000:80"] }),
        needsDb,
      ),
      "localhost for another maker's image": pair({ REDIS_HOST: "localhost" }, image("bitnami/redis"), needsDb),
    },
    noted: {
      "localhost that may be for the browser": pair(
        { API: "http://localhost:8000" },
        app({}, { ports: ["8000:80"] }),
        needsDb,
      ),
      "localhost for a service that is not depended on": pair({ U: "postgres://localhost/orders" }),
    },
    quiet: {
      "a port that moved on both sides": pair({ U: "postgres://db:5440" }, postgres({ PGPORT: "5440" })),
      "a further port of the image": pair({ U: "http://db:15672" }, image("rabbitmq:management")),
      "a server with a file of settings": pair({ U: "redis://db:7000" }, redis("redis-server /r.conf")),
      "another port of a program": pair({ METRICS: "http://db:9100" }, app({ PORT: "3000" })),
      "a service behind a borrowed network": stack({
        web: app({ API: "http://vpn:80" }),
        db: app({}, { network_mode: "service:vpn" }),
        vpn: app({}),
      }),
      "a name that extra_hosts gives": pair({ DB_HOST: "db" }, postgres(), {
        network_mode: "host",
        extra_hosts: ["db:10.0.0.1"],
      }),
      "an address for the browser": pair(
        { VITE_API: "http://localhost:8000" },
        app({}, { ports: ["8000:80"] }),
        needsDb,
      ),
      "an outer address beside the inner one": pair(
        { API: "http://localhost:8000", SSR: "http://db" },
        app({}, { ports: ["8000:80"] }),
        needsDb,
      ),
      "the container's own port": pair({ SELF: "http://localhost:80", PORT: "80" }, app({ PORT: "80" }), needsDb),
      "an image that is no host": pair({ CHILD: "db:17" }),
    },
  },
  "moved-port": {
    found: {
      "a program that moved with the host's side": alone(app({ PORT: "${P}" }, { ports: ["${P}:3000"] }), {
        ".env": "P=3100",
      }),
      "a program that moved alone": alone(app({ PORT: "3100" }, { ports: ["80:3000"] })),
      "a variable named after the service": built(
        "FROM a",
        { env_file: ".env", ports: ["${WEB_PORT:-3000}:3000"] },
        { ".env": "WEB_PORT=3100" },
      ),
      "a variable of the Dockerfile": built("FROM a\nENV SHOP_PORT=3000\n", {
        environment: { SHOP_PORT: "3100" },
        ports: ["80:3000"],
      }),
      "a port that the example had": alone(app({}, { env_file: ".env", ports: ["3000:3000", "25:25"] }), {
        ".env": "PORT=3100",
        ".env.example": "PORT=3000",
      }),
      "a port that is handed over by name": alone(app({ APP_PORT: "8001" }, { ports: ["8000:8000"] })),
      "a mapping that moved alone": built("FROM a\nENV PORT=3000\n", { ports: ["3100:3100"] }),
      "a flag": alone(app({}, { command: "serve --port 3100", ports: ["3100:3000"] })),
      "a known image": alone(postgres({}, { ports: ["5440:5440"] })),
      "a health check that stayed": alone(
        app({ PORT: "${P:-3000}" }, { healthcheck: { test: "curl localhost:3000/up" } }),
        { ".env": "P=3100" },
      ),
      "a health check on the host's port": alone(
        app({}, { ports: ["8080:80"], healthcheck: { test: ["CMD", "curl", "http://127.0.0.1:8080"] } }),
      ),
      "the health check of a Dockerfile": built("FROM a\nENV PORT=3000\nHEALTHCHECK CMD curl localhost:3000\n", {
        environment: { PORT: "3100" },
      }),
      "the health check of a known image": alone(postgres({}, { healthcheck: { test: "pg_isready -p 5440" } })),
    },
    noted: {
      "a variable that the image may not read": alone(
        app({}, { env_file: ".env", ports: ["${WEB_PORT:-3000}:3000"] }),
        { ".env": "WEB_PORT=3100" },
      ),
    },
    quiet: {
      "all three moved": alone(
        app({ PORT: "3100" }, { ports: ["80:3100"], healthcheck: { test: "curl localhost:3100" } }),
      ),
      "the host's side of a web server": alone(app({}, { env_file: ".env", ports: ["${APP_PORT:-80}:80"] }), {
        ".env": "APP_PORT=8080",
      }),
      "the outer port of a web server, for its links": alone(app({ APP_PORT: "8080" }, { ports: ["8080:80"] })),
      "a port that a proxy reaches": alone(
        app({ PORT: "5050" }, { ports: ["3493:3493"], labels: { "proxy.port": "5050" } }),
      ),
      "a debugger": alone(app({ PORT: "3000" }, { ports: ["9229:9229"] })),
      "a port that another variable opens": alone(
        app({ PORT: "3000", METRICS_PORT: "9100" }, { ports: ["9100:9100"] }),
      ),
      "the port of another service": alone(app({ DB_PORT: "5440" }, { ports: ["5440:3000"] })),
      "a PORT that is meant for another reader": stack(
        {
          web: app({}, { env_file: ".env", ports: ["3000:3000"] }),
          tool: app({}, { env_file: ".env", ports: ["8787:8787"] }),
        },
        { ".env": "PORT=3000" },
      ),
      "a known image that was moved too": alone(mysql({}, { command: "--port=3307", ports: ["3307:3307"] })),
      "a further port of a known image": alone(image("rabbitmq", {}, { ports: ["15672:15672"] })),
      "a network that others share": stack({
        web: postgres({}, { ports: ["3000:3000"] }),
        ui: app({}, { network_mode: "service:web" }),
      }),
    },
  },
  "refused-by-image": {
    found: {
      "no password": alone(image("docker.io/library/postgres:17@sha256:00"), { ".env": "POSTGRES_PASSWORD=pear" }),
      "an empty password": alone(image("mariadb", { MYSQL_ROOT_PASSWORD: "${P:-}" })),
      "a server with flags": alone(image("mysql", { MYSQL_DATABASE: "a" }, { command: "--skip-name-resolve" })),
      "root as a further user": alone(mysql({ MYSQL_USER: "root" })),
      "half of a pair": alone(image("mongo", { MONGO_INITDB_ROOT_PASSWORD: "pear" })),
      "a value beside its file": alone(postgres({ POSTGRES_PASSWORD_FILE: "/pw" })),
      "a secret that is not mounted": alone(
        image("postgres", { POSTGRES_PASSWORD_FILE: "/run/secrets/pw" }),
        {},
        secrets,
      ),
      "a retired name": alone(image("rabbitmq:4", { RABBITMQ_DEFAULT_PASS_FILE: "/pw" })),
    },
    noted: { "a server that nobody gives a login": alone(image("postgres")) },
    quiet: {
      "a secret that is mounted": alone(
        image("postgres", { POSTGRES_PASSWORD_FILE: "/run/secrets/pw" }, { secrets: ["pw"] }),
        {},
        secrets,
      ),
      "leave to do without": alone(image("mariadb", { MYSQL_ALLOW_EMPTY_PASSWORD: "1" })),
      "a client": alone(image("postgres", {}, { command: "psql -h db" })),
      "another maker's image": alone(image("bitnami/postgres")),
      "an env_file that is not at hand": alone(
        image("postgres", {}, { env_file: [{ path: "a.env", required: false }] }),
      ),
      "a key for the real shell": alone(image("postgres", { POSTGRES_PASSWORD: null })),
      "a password of the Dockerfile": built("FROM postgres\nENV POSTGRES_PASSWORD=pear\n", {}),
      "a Dockerfile with its own command": built("FROM postgres\nCMD backup\n", {}),
      "an old tag": alone(image("rabbitmq:3.8-alpine", { RABBITMQ_DEFAULT_PASS_FILE: "/pw" })),
      "an image in which the file wins": alone(
        image("wordpress", { WORDPRESS_DB_USER: "a", WORDPRESS_DB_USER_FILE: "/u" }),
      ),
    },
  },
  "ignored-by-image": {
    found: {
      "another word": alone(mysql({ MYSQL_DB: "shop" })),
      "a typo": alone(mysql({ MYSQL_DATABSE: "shop" })),
      "another maker's name": alone(image("postgres", { POSTGRESQL_USERNAME: "shop" })),
      "the app's name": alone(mysql({ DB_NAME: "shop" })),
      "a name without its middle": alone(image("mongo", { MONGO_USERNAME: "shop" })),
      "a long password": alone(image("rabbitmq", { RABBITMQ_DEFAULT_PASSWORD: "pear" })),
      "a name of WordPress": alone(image("wordpress", { WORDPRESS_DB_DATABASE: "blog" })),
      "a password for Redis": alone(redis([], { REDIS_PASSWORD: "pear" })),
      "a user without a password": alone(mysql({ MYSQL_USER: "shop" })),
      "a path as the password": alone(postgres({ POSTGRES_PASSWORD: "/run/secrets/pw" })),
    },
    quiet: {
      "both names": alone(postgres({ POSTGRES_DATABASE: "shop" })),
      "the default anyway": alone(image("postgres", { POSTGRES_USER: "shop", POSTGRES_DATABASE: "shop" })),
      "names for the clients": alone(image("postgres", { PGUSER: "shop", PGDATABASE: "shop", POSTGRES_HOST: "db" })),
      "a host": alone(mysql({ MYSQL_HOST: "db" })),
      "a name for a script": alone(mysql({ MYSQL_DB: "shop" }, { volumes: ["./s:/docker-entrypoint-initdb.d"] })),
      "a name for the health check": alone(mysql({ MYSQL_DB: "shop" }, { healthcheck: { test: "mysql $$MYSQL_DB" } })),
      "a password that the command has too": alone(redis("--requirepass pear", { REDIS_PASSWORD: "pear" })),
      "a copy of root's password": alone(mysql({ MYSQL_PASSWORD: "plum" })),
    },
  },
  "blanked-default": {
    found: {
      "an empty default": built("FROM a\nENV N=4\n", { environment: { N: "${N:-}" } }),
      "an empty variable": built("FROM a\nENV N=4\n", { environment: { N: "${N}" } }, { ".env": "N=" }),
      "an empty line of an env_file": built("FROM a\nENV N=4\n", { env_file: "a.env" }, { "a.env": "N=" }),
      "a build arg": built("FROM a\nARG N=4\n", { build: { args: { N: "${N:-}" } } }),
    },
    quiet: {
      "a blank that is written out": built("FROM a\nENV N=4\n", { environment: { N: "" } }),
      "a stage that is left behind": built("FROM a AS b\nENV N=4\nFROM c\nCOPY --from=b / /\n", {
        environment: { N: "${N:-}" },
      }),
      "an ARG without a default": built("FROM a\nARG N\n", { build: { args: { N: "${N:-}" } } }),
      "a build arg without a value": built("FROM a\nARG N=4\n", { build: { args: ["N"] } }),
    },
  },
  "lost-in-script": {
    found: {
      "a variable that is not exported": scripted("TAG=2\ndocker compose up"),
      "one that is only shown": scripted('TAG=$1\necho "to $TAG"\ndocker compose up'),
      "a file that is sourced": scripted(". ./old.env\ndocker compose up", { "old.env": "TAG=2" }),
      "an export that comes too late": scripted("TAG=2\ndocker compose up\nexport TAG"),
      "an export before sudo": scripted("export TAG=2\nsudo docker compose up"),
      "an assignment before sudo": scripted("TAG=2 sudo docker compose up"),
      "sudo that keeps another name": scripted("export TAG=2\nsudo --preserve-env=A docker compose up"),
      "a Makefile with sudo": alone(tagged, { Makefile: "export TAG=2\nup:\n\tsudo docker compose up\n" }),
      "a command whose own env file lacks it": scripted("TAG=2\ndocker compose --env-file b.env up", {
        "b.env": "A=1",
      }),
    },
    quiet: {
      "an export": scripted("TAG=2\nexport TAG\ndocker compose up"),
      "the same value": scripted("TAG=1\ndocker compose up"),
      "the file that Compose reads too": scripted("set -a\n. ./.env\nsudo docker compose up"),
      "a file that is named too": scripted(". ./old.env\ndocker compose --env-file old.env up", { "old.env": "TAG=2" }),
      "sudo that keeps all": scripted("export TAG=2\nsudo -E docker compose up"),
      "sudo that keeps the name": scripted("export TAG=2\nsudo --preserve-env=A,TAG docker compose up"),
      "an assignment after sudo": scripted("sudo TAG=2 docker compose up"),
      "a script that writes the env file": scripted('TAG=2\necho "TAG=$TAG" > .env\ndocker compose up'),
      "a value from the env file": scripted("TAG=$(grep TAG .env)\ndocker compose up"),
      "a flag that passes it on": scripted("TAG=2\ndocker compose build --build-arg TAG=$TAG"),
      "a command that stops": scripted("TAG=2\ndocker compose down"),
      "an assignment after the call": scripted("docker compose up\nTAG=2"),
    },
  },
  "shell-mismatch": {
    found: {
      ...Object.fromEntries(
        [
          "A=b c",
          "A=x://h?a=1&b=2",
          "A = b",
          "A= b",
          "A: b",
          "a.b=c",
          'A={"b":1}',
          "A=b\\c",
          'A="b$$c"',
          "UID=1000",
          "A=b\r\nB=c\r\n",
        ].map((line) => [JSON.stringify(line), sourced(line)]),
      ),
      "a script in a folder below": sourced("A=b c", { "scripts/a.sh": "source .env" }),
    },
    quiet: {
      ...Object.fromEntries(
        [
          "A='b c&'",
          'A="b (c)"',
          "A=b # c d",
          "export A=b",
          "A=",
          "A=${B:-c d}",
          "A=$(id -u)",
          "A='b$$c'",
          "A=b#c",
        ].map((line) => [line, sourced(line)]),
      ),
      "a file that no script sources": sourced("A=b c", { "a.sh": "cat .env" }),
    },
  },
  "password-breaks-url": {
    found: { "a password that is written out": pair({ U: "postgres://shop:a#b@db/orders" }) },
    noted: { "an @ that is written out": pair({ U: "postgres://shop:a@b@db/orders" }) },
    quiet: { "a path with an @": pair({ U: "http://db:3000/@me", V: "http://db:80 or me@db" }, app({})) },
  },
  "unset-secret": {
    found: { "an empty password": alone(image("mysql", {}, { env_file: ".env" }), { ".env": "MYSQL_ROOT_PASSWORD=" }) },
    quiet: {
      "an image that is told to trust all": alone(
        image("postgres", { POSTGRES_PASSWORD: "${POSTGRES_PASSWORD}", POSTGRES_HOST_AUTH_METHOD: "trust" }),
        { ".env": "POSTGRES_PASSWORD=" },
      ),
      "another maker's switch": alone(image("bitnami/mysql", { ALLOW_EMPTY_PASSWORD: "yes" }, { env_file: ".env" }), {
        ".env": "MYSQL_ROOT_PASSWORD=",
      }),
    },
  },
  "secret-default": {
    found: { "a password in a URL": alone(app({ U: "x://me:${PASSWORD:-pear}@h/a.b" })) },
    quiet: {
      "a mount": alone(app({}, { volumes: ["./conf/${AUTH:-basic}.conf:/a"] })),
      "a path in a command": alone(app({}, { command: "serve /etc/${AUTH:-basic}.conf" })),
    },
  },
  "misplaced-brace": {
    found: { "a text in JSON": alone(app({ J: '{"a": "{$A}"}' }), { ".env": "A=1" }) },
    quiet: {
      "an object in JSON": alone(app({ J: '{"a": {$A}}' }), { ".env": "A=" }),
      "braces around pairs": alone(app({ J: "{$A}" }), { ".env": `A='"a": 1'` }),
    },
  },
  "yaml-typed-value": {
    found: { "a mask that changes": { "compose.yaml": "services: {web: {image: a, environment: {UMASK: 022}}}" } },
    noted: { "a mask that stays": { "compose.yaml": "services: {web: {image: a, environment: {UMASK: 002}}}" } },
  },
  "empty-value": {
    found: {
      "a volume with no name": alone(app({}, { volumes: [{ type: "volume", source: "${V}", target: "/a" }] }), {
        ".env": "V=",
      }),
      "the device of a volume": alone(
        app({}, { volumes: ["data:/a"] }),
        { ".env": "V=" },
        { volumes: { data: { driver_opts: { device: "${V}/a" } } } },
      ),
    },
  },
  "dockerfile-undefined-variable": {
    found: { "a name of another image": built("ARG NODE_VERSION=1\nFROM python\nENV A=$NODE_VERSION\n", {}) },
    quiet: {
      "a name of the base image": built("ARG NODE_VERSION=1\nFROM node AS a\nFROM a\nENV A=$NODE_VERSION\n", {}),
    },
  },
  "dockerfile-secret": {
    found: {
      "a stage that the image starts from": built("FROM a AS b\nENV API_SECRET=dummy\nFROM b\n", {}),
      "a real value in a stage that is left behind": built("FROM a AS b\nARG API_SECRET\nFROM c\nCOPY --from=b / /\n", {
        build: { args: { API_SECRET: "pear" } },
      }),
    },
    noted: {
      "a dummy in a stage that is left behind": built(
        "FROM a AS b\nENV API_SECRET=dummy\nFROM c\nCOPY --from=b / /\n",
        {},
      ),
    },
  },
  "reader-mismatch": {
    found: {
      "a # before dotenv-expand": alone(app({ B: "$B" }), {
        ".env": "A=1\nB=${A}#c",
        "package.json": '{"dotenv": "16", "dotenv-expand": "1"}',
      }),
      "a comment that is not UTF-8": alone(app({ A: "$A" }), {
        ".env": Buffer.from("# caf\xe9\nA=1", "latin1"),
        "run.sh": "docker run --env-file .env a",
      }),
    },
    quiet: {
      "a # in quotes": alone(app({ B: "$B" }), {
        ".env": 'A=1\nB="${A}#c"',
        "package.json": '{"dotenv": "16", "dotenv-expand": "1"}',
      }),
    },
  },
};

describe.each(Object.entries(RULES))("%s", (rule, table: Record<string, object>) => {
  const severities = async (files) => {
    const { findings } = await check(files, "--no-shell");
    expect(findings.filter((one) => one.rule === "yaml-syntax" || one.rule === "invalid-model")).toEqual([]);
    return findings.filter((one) => one.rule === rule).map(({ severity }) => severity);
  };
  test.each(Object.entries(table.found ?? {}))("warns of %s", async (_, files) => {
    expect(await severities(files)).toEqual(["warning"]);
  });
  test.each(Object.entries(table.noted ?? {}))("notes %s", async (_, files) => {
    expect(await severities(files)).toEqual(["note"]);
  });
  test.each(Object.entries(table.quiet ?? {}))("is quiet on %s", async (_, files) => {
    expect(await severities(files)).toEqual([]);
  });
});

test.each([
  ["among many that are unused", app({}), "E=2", "E=1", /env_file/],
  ["that the example has commented out", app({}), "E=2", "# E=1", /env_file/],
  ["that the Compose file writes out", app({ E: "1" }), "E=2", "E=1", /compose.yaml:5/],
  ["that environment replaces", app({ E: "1" }, { env_file: ".env" }), "E=2", "E=1", /compose.yaml:5/],
  ["that a container gets", app({}, { env_file: ".env" }), "E=2", "E=1", undefined],
  ["that is only quoted otherwise", app({}), "E='1'", "E=1", undefined],
  ["for programs on the host", app({ E: "x://db" }, { env_file: ".env" }), "E=x://localhost", "E=", undefined],
  ["for a profile that is off", app({ E: "$E" }, { profiles: ["p"] }), "E=2", "E=1", undefined],
])("a setting that was changed from the example, %s", async (_, service, line, sample, help) => {
  const others = "A=1\nB=1\nC=1\nD=1\n";
  const { findings } = await check(alone(service, { ".env": others + line, ".env.example": others + sample }));
  const warnings = findings.filter(({ rule, severity }) => rule === "unused-variable" && severity === "warning");
  expect(warnings.map((one) => one.help)).toEqual(help ? [expect.stringMatching(help)] : []);
});

test("a changed setting may be for another run of the folder", async () => {
  const files = alone(app({}), {
    ".env": "A=1\nB=1\nC=1\nD=1\nE=2",
    ".env.example": "A=1\nB=1\nC=1\nD=1\nE=1",
    "prod.yaml": "services: {web: {image: a, env_file: .env}}",
    ".composenv.yaml": "version: 1\nenv_sets: {prod: {files: [prod.yaml]}}",
  });
  expect((await check(files)).brief).toEqual(["note unused-variable", "note example-drift"]);
});

test("a sourced file is the one that Compose reads, though .env is only a link to it", async () => {
  const cwd = onDisk({
    ...alone(tagged),
    "real.env": "B=2\nTAG=$(echo 2)",
    "up.sh": ". ./real.env\ndocker compose up",
  });
  symlinkSync("real.env", join(cwd, ".env"));
  expect((await check(undefined, "", { cwd })).brief.join()).not.toContain("lost-in-script");
});

test("a mismatch names the lines at which both passwords are written, and neither password", async () => {
  const files = pair(
    { U: "${URL}" },
    postgres({ POSTGRES_PASSWORD: "${B}" }),
    {},
    { ".env": "A=fig\nB=plum\nURL=postgres://shop:${A}@db" },
  );
  const { findings, stdout } = await check(files);
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/\.env:1.*\.env:2/)]);
  expect(stdout).not.toMatch(/fig|plum/);
});

test.each([
  ["a key with no value for an entry that only passes a variable on", alone(app({ N: "${N}" })), /key with no value/],
  [
    "the variable that leaves a bind mount empty",
    alone(app({}, { volumes: [{ type: "bind", source: "${V}", target: "/a" }] }), { ".env": "V=" }),
    /V is empty/,
  ],
  [
    "the space after a colon",
    { "compose.yaml": "services:\n  web:\n    image: a\n    environment:\n      A:b\n" },
    /space/,
  ],
  ["Coolify for a name that it generates", alone(app({ A: "${SERVICE_PASSWORD_DB}" })), /Coolify/],
])("the help names %s", async (_, files, help) => {
  expect((await check(files)).findings[0].help).toMatch(help);
});
