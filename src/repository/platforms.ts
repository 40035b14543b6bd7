import { type Name, ownName } from "../source/provenance/name";
import type { Folders } from "./folders";
/** A system that runs Compose files for its users, and supplies what they lack. */
export interface HostingPlatform {
  readonly name: Name;
  /** Whether a project folder belongs to it. */
  readonly owns: (folder: string, folders: Folders) => boolean;
  /** The variables that it sets, with `*`. */
  readonly variables: readonly string[];
  /** The services that it lays the project's file over. */
  readonly services?: readonly string[];
  /** The name of the shell scripts that it sources, whose exports all of its projects get. */
  readonly exportsFile?: string;
  /** Its own references, which it replaces before Compose reads the file. */
  readonly syntax?: RegExp;
}

const holding =
  (name: string, pattern = /(?:)/) =>
  (folder: string, folders: Folders): boolean =>
    folders.has(folder, name) && pattern.test(folders.text(folders.workspace.paths.join(folder, name)));

const writtenWith =
  (pattern: RegExp) =>
  (folder: string, folders: Folders): boolean => {
    const main = folders.mainFile(folder);
    return main !== undefined && pattern.test(folders.text(main));
  };

const PLATFORMS: readonly HostingPlatform[] = [
  {
    name: ownName("umbrelOS"),
    owns: holding("umbrel-app.yml"),
    variables:
      "APP_DATA_DIR APP_DOMAIN APP_HIDDEN_SERVICE APP_ID APP_PASSWORD APP_PROXY_* APP_SEED GATEWAY_IP TOR_PASSWORD APP_VERSION DEVICE_DOMAIN_NAME DEVICE_HOSTNAME NETWORK_IP TOR_DATA_DIR TOR_PROXY_IP TOR_PROXY_PORT UMBREL_ROOT".split(
        " ",
      ),
    services: ["app_proxy"],
    exportsFile: "exports.sh",
  },
  {
    name: ownName("Runtipi"),
    owns: holding("config.json", /"tipi_version"/),
    variables:
      "APP_DATA_DIR APP_DOMAIN APP_EXPOSED APP_HOST APP_ID APP_PORT APP_PROTOCOL INTERNAL_IP LOCAL_DOMAIN ROOT_FOLDER_HOST TZ".split(
        " ",
      ),
  },
  { name: ownName("CasaOS"), owns: writtenWith(/^x-casaos:/m), variables: ["AppID", "PGID", "PUID", "TZ"] },
  {
    name: ownName("Coolify"),
    owns: writtenWith(
      /\bSERVICE_(?:FQDN|PASSWORD(?!_FILE)|PASSWORDWITHSYMBOLS|(?:REAL)?BASE64|LOWERCASEUSER|HEX)_\w|- SERVICE_URL_\w+\s*$/m,
    ),
    variables: [
      "FQDN",
      "URL",
      "USER",
      "LOWERCASEUSER",
      "PASSWORD",
      "PASSWORDWITHSYMBOLS",
      "BASE64",
      "REALBASE64",
      "HEX",
    ].map((kind) => `SERVICE_${kind}_*`),
  },
  { name: ownName("DDEV"), owns: (folder) => /[\\/]\.ddev$/.test(folder), variables: ["DDEV_*"] },
  {
    name: ownName("Laravel Sail"),
    owns: holding("composer.json", /"laravel\/sail"/),
    variables: ["WWWGROUP", "WWWUSER"],
  },
  {
    name: ownName("a dev container template"),
    owns: (folder, folders) => folders.has(folders.workspace.paths.dirname(folder), "devcontainer-template.json"),
    variables: [],
    syntax: /\$\{\s*templateOption:/,
  },
];

export const platformOf = (folder: string, folders: Folders): HostingPlatform | undefined =>
  PLATFORMS.find(({ owns }) => owns(folder, folders));
