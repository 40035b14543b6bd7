// Name and value decide together. These pairs are model-labelled.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { Secrets } from "../../../src/analysis/secrets/secrets";
import { composenv } from "../../harness";

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const bytes = (seed, length) => createHash("shake256", { outputLength: length }).update(seed).digest();
const random = (seed, length) => [...bytes(seed, length)].map((byte) => LETTERS[byte % LETTERS.length]).join("");
const masked = (name, value) => String(new Secrets([]).text(value, name));
const pairs = (text) =>
  text
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => [line.replace(/=.*/, ""), line.replace(/^[^=]*=/, "")]);

// `<12>` stands for so many random characters, and `<h32>` for hexadecimal ones.
test.each(
  pairs(`
  PGPASSWORD=<8>
  DB_PASS=<5>
  REDISCLI_AUTH=<10>
  MINIO_ROOT_PASSWORD_PROD=<9>
  STRIPE_API_KEY_LIVE=<9>
  APP_SALT=<8>
  AWS_SECRET_ACCESS_KEY=/<20>/<19>
  OPAQUE=<32>
  TUNNEL=<h48>
  HEARTBEAT_URL=https://ping.example.com/<h8>-<h4>-<h4>-<h4>-<h12>
  NTFY=https://ntfy.example.com/topic?auth=<12>
  TEAMS_HOOK=https://example.com/in/<16>
  BOT=123456:<35>
  AMQP=amqp://guest:<6>@mq
  MONGO=mongodb+srv://me:<8>@a.example.com/db?x=1
  ADMINS_USERS=ann:<8>,bob:<8>
  ROOT_PASSWORD_SHA2=<h64>
  adminPasswordMd5=<h32>
  API_TOKEN_DIGEST=sha256:<h64>
  FILEBROWSER_PASSWORD_HASH=<h40>
  USER=ann;<6>
  SAMBA_USER2=ann;<8>;1000;users
  SMB_USERS=ann;<8> bob;<8>
  USERS=ann|<9>|/home/ann
  PROXY_USER=ann:<9>
  OPTS=-u "ann;<6>" -p
  PUSH_URL=http://status:3001/api/push/<10>?status=up
  ZAP=https://hooks.example.com/catch/123456/<8>/
  TOPIC=https://ntfy.example.com/<14>
  PING_ADDRESS=https://example.com/ping/<h32>
  NOTIFY=slack://<11>/<12>/<24>
  STREAM=rtmp://live.example.com/app/<h4>-<h4>-<h4>-<h4>
  ODBC=Driver={a};Uid=me;Pwd=<8>
  OPTS=--requirepass <8> --port 1
  INIT=CREATE USER a IDENTIFIED BY '<8>';
  INIT=db.createUser({user: "a", pwd: "<8>"})
  INIT=connect(host='a', password='<8>')
  INIT=mc alias set local http://minio:9000 admin <8>
  INIT=echo root:<8> | chpasswd
  CONF={\\"password\\":\\"<8>\\"}
  CONF=['password' => '<8>']
  CONF=<password><8></password>`),
)("%s=%s is hidden", (name, template) => {
  const parts = [];
  const value = template.replace(
    /<(h?)(\d+)>/g,
    (_, hex, length, at) =>
      parts[parts.push(hex ? bytes(name + at, length / 2).toString("hex") : random(name + at, Number(length))) - 1],
  );
  for (const part of parts) expect(masked(name, value)).not.toContain(part);
});

test.each(
  pairs(`
  PASSWORD_HASH_ALGORITHM=argon2id
  PASSWORD_POLICY=strong
  REFRESH_TOKEN_TTL=30d
  JWT_ACCESS_TOKEN_EXPIRE_MINUTES=1440
  MYSQL_ALLOW_EMPTY_PASSWORD=yes
  AUTH_PROVIDER=keycloak
  SECRETS_BACKEND=vault
  TLS_KEY=./certs/site.key
  PRIVATE_KEY=/run/secrets/key
  CACHE_KEY_PREFIX=shop:v2
  PARTITION_KEY=tenant
  TOKEN_ENDPOINT=https://a.example.com/oauth2/token
  BYPASS=all
  KEYBOARD=de-latin1
  OAUTH_CLIENT_ID=0oa8Zk3vQ81mPwLs5d7x
  STRIPE_PUBLISHABLE_KEY=pk_test_Zk3vQ81mPwLs5d7xR2nB4tYc
  VAPID_PUBLIC_KEY=BZk3vQ81mPwLs5d7xR2nB4tYcH9jK6fG
  IMAGE=a@sha256:9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08
  MINIO=RELEASE.2024-01-16T16-07-38Z
  CIPHERS=ECDHE-ECDSA-AES128-GCM-SHA256:TLS_CHACHA20_POLY1305_SHA256
  CONVERTER=org.apache.kafka.connect.storage.StringConverter
  JVM=-XX:+HeapDumpOnOutOfMemoryError -XX:+UseContainerSupport
  MODEL=meta-llama/Llama-3.1-8B-Instruct
  TARGET=x86_64-unknown-linux-musl
  PASSWORD_DIGEST=sha256
  NGINX_KEY_SHA256=9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08
  APP_USER=node:staff
  APP_USER=neo4j:neo4j
  ADMIN_USERS=ann;bob;carol
  MAIL_USER=ann@example.com;bob@example.com
  WEBHOOK_URL=https://shop.example.com/api/webhooks/github-events
  DOCS=https://example.com/token/v1beta1/GettingStarted/x86_64
  SOURCE=https://example.com/tool/archive/9f86d081884c.tar.gz
  BLOBS=http://localhost:10000/devstoreaccount1
  ALLOWED_USERS=ann,bob
  RUN_AS=1000:1000`),
)("%s=%s is shown", (name, value) => {
  expect(masked(name, value)).toBe(value);
});

test("the password of one account may be a plain word, also in a line that is quoted", async () => {
  const files = {
    "compose.yaml": "services: {web: {image: a, env_file: .env}}",
    ".env": "USER=ann;plum\nUSER='ann;pear'",
  };
  const { stdout } = await composenv("check --no-shell", { files });
  expect(stdout).toContain("ann;********");
  expect(stdout).not.toMatch(/plum|pear/);
});

test("a password may be any text", () => {
  expect(["12345", "15m", "/a/b", "no"].map((value) => masked("DB_PASSWORD", value))).toEqual(
    Array(4).fill("********"),
  );
});

test.each([24, 32, 64])(
  "of random values of %i characters under a name that says nothing, 99 in 100 are hidden",
  (length) => {
    const shown = Array.from({ length: 1000 }, (_, seed) => random(String(seed), length)).filter(
      (value) => masked("A", value) === value,
    );
    expect(shown.length).toBeLessThanOrEqual(10);
  },
);
