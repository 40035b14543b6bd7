import { expect, test } from "vitest";
import { parse } from "yaml";
import { composenv } from "../../harness";
import { web } from "../check/run";

const stack = (...lines) =>
  composenv("config --stack", { files: { "compose.yaml": `${web(...lines)}  db: {image: b}\n` } });

// `docker stack config` takes this output.
test("it has the types of the stack format, and says what it dropped", async () => {
  const { stdout, stderr } = await stack(
    "image: a",
    "container_name: web",
    "ports: ['127.0.0.1:80:81']",
    "environment: {A: $$5}",
    "depends_on: {db: {condition: service_healthy}}",
    "deploy: {resources: {limits: {cpus: 0.5}}}",
  );
  expect(parse(stdout)).toMatchObject({
    services: {
      web: {
        depends_on: ["db"],
        environment: { A: "$$5" },
        ports: [{ published: 80, target: 81 }],
        deploy: { resources: { limits: { cpus: "0.5" } } },
      },
    },
    networks: { default: {} },
  });
  expect(stdout).not.toMatch(/name:|host_ip/);
  expect(stderr.match(/services\.web\.[^\s,]+/g)).toEqual([
    "services.web.container_name",
    "services.web.depends_on.db.condition",
    "services.web.ports[0].host_ip",
  ]);
});

test("a service without an image is refused", async () => {
  expect(await stack("build: .")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("has no image"),
  });
});

async function stackOf(compose: string, flags = "") {
  const { stdout, stderr } = await composenv(`config --stack${flags}`, { files: { "compose.yaml": compose } });
  expect(stderr).toBe("");
  return parse(stdout);
}

test.each([
  ["ports: ['8000-8001:80/udp']", { ports: [8000, 8001].map((published) => ({ published, protocol: "udp" })) }],
  ["volumes: [{type: volume, target: /a, volume: {subpath: b}}]", { volumes: [{ volume: { subpath: "b" } }] }],
  ["labels: {a$b: c$$d}", { labels: { a$b: "c$$d" } }],
  ["environment: [A$$B=1]", { environment: { A$B: "1" } }],
  ["restart: on-failure:3", { restart: "on-failure:3" }],
  ["devices: [/dev/a:/dev/b:r]", { devices: ["/dev/a:/dev/b:r"] }],
  ["security_opt: [no-new-privileges]", { security_opt: ["no-new-privileges"] }],
])("it keeps %s", async (line, service) => {
  expect((await stackOf(web("image: a", line))).services.web).toMatchObject(service);
});

test("restart is not made up from the policy", async () => {
  const { services } = await stackOf(web("image: a", "deploy: {restart_policy: {condition: any}}"));
  expect(services.web).not.toHaveProperty("restart");
});

test("a name that is written out stays, even if it is the one that Compose would make", async () => {
  const volumes =
    "volumes: {db: {name: shop_db}, log: {name: '${COMPOSE_PROJECT_NAME}_log'}, tmp: , web: {driver: local}}";
  const compose = `name: shop\n${web("image: a", "volumes: [db:/a, log:/b, tmp:/c, web:/d]")}${volumes}`;
  expect((await stackOf(compose)).volumes).toEqual({
    db: { name: "shop_db" },
    log: { name: "shop_log" },
    tmp: {},
    web: { driver: "local" },
  });
});

test("a secret may come from a driver, and a volume from the cluster", async () => {
  const resources = { secrets: { s: { driver: "vault" } }, volumes: { data: { "x-cluster-spec": { group: "g" } } } };
  const services = { web: { image: "a", secrets: ["s"], volumes: ["data:/v"] } };
  expect(await stackOf(JSON.stringify({ services, ...resources }), " --no-consistency")).toMatchObject(resources);
});
